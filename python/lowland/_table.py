"""The library's tables of methods and options, under Python's names."""

import json
import numbers
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._core import InputError

Setting = float | str

_RENAMED = {
    "as": "kind",
    "classes": "n_classes",
    "dims": "n_components",
    "eigensolver": "eigen_solver",
    "exaggeration": "early_exaggeration",
    "iterations": "max_iter",
    "neighbors": "n_neighbors",
    "regularization": "reg",
    "seed": "random_state",
    "start": "init",
    "starts": "n_init",
    "threads": "n_jobs",
}


def parameter_name(option: str) -> str:
    return _RENAMED.get(option, option.replace("-", "_"))


def to_setting(parameter: str, value: Any) -> Setting:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, str | os.PathLike):
        return str(value)
    raise InputError(f"{parameter} must be a number or a word, not {type(value).__name__}")


@dataclass(frozen=True)
class Option:
    name: str
    help: str
    default: Setting
    words: tuple[str, ...]
    number_type: str  # "int" or "float", if it takes numbers
    at_apply: bool

    @property
    def parameter(self) -> str:
        return parameter_name(self.name)

    @property
    def is_flag(self) -> bool:
        return set(self.words) == {"yes", "no"}

    def to_value(self, setting: Setting) -> Any:
        """A setting as one would write it in Python."""
        if self.is_flag:
            return setting == "yes"
        return int(setting) if self.number_type == "int" and not isinstance(setting, str) else setting


@dataclass(frozen=True)
class Method:
    summary: str
    options: dict[str, Option]  # by parameter
    takes_distances: bool


@dataclass(frozen=True)
class Traits:
    """What a method's entry declares, as far as Python needs it. src/methods/method.hpp explains the fields."""

    takes_labels: bool
    spatial_on_scenes: bool
    on_sphere: bool
    estimator: str
    weighs_pairs: bool


def traits_of(method: str) -> Traits:
    return Traits(**_core.method_traits(method))


def _parse(text: str) -> dict[str, Method]:
    def option(entry: dict[str, Any]) -> Option:
        number = "" if not entry.get("numbers") else "int" if entry["numbers"]["whole"] else "float"
        return Option(entry["name"], entry["help"], entry["default"], tuple(entry["words"]), number, entry["at_apply"])

    return {
        method["name"]: Method(
            method["summary"],
            {each.parameter: each for each in map(option, method["options"])},
            method["takes_distances"],
        )
        for method in json.loads(text)
    }


METHODS = _parse(_core.methods())
READ_OPTIONS = _parse(_core.read_options())["read"].options
CLASS_OPTIONS = _parse(_core.class_options())["classify"].options


def thread_count(n_jobs: Any) -> int:
    """joblib's count as the library's, in which 0 is every core."""
    if n_jobs is None:
        return 0
    if not isinstance(n_jobs, numbers.Integral) or n_jobs == 0 or int(n_jobs) > 1024:
        raise InputError(f"n_jobs must be 1 to 1024 threads, -1 for every core, or None; not {n_jobs!r}")
    count = int(n_jobs)
    if count == -1:
        return 0
    return count if count > 0 else max(1, (os.cpu_count() or 1) + 1 + count)


def seed_of(random_state: Any) -> Any:
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31))
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31))
    return 0 if random_state is None else random_state
