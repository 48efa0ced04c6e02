"""Completes an estimator from the table of methods, so that no option or default is written down twice."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from sklearn.neighbors import NearestNeighbors

from ._estimator import Estimator
from ._table import METHODS, Method, Option, traits_of
from ._wording import reworded

Class = TypeVar("Class", bound=type[Estimator])
Entries = dict[str, tuple[str, str]]  # the type and the meaning of each name

ESTIMATORS: dict[str, type[Estimator]] = {}

_SHARED_DEFAULTS = {"metric_params": None, "kind": "auto", "nodata": None, "n_jobs": None, "verbose": 0}
_SHARED: Entries = {
    "metric_params": ("dict or None", "The keywords of a metric that scikit-learn works out, such as {'p': 3}."),
    "kind": (
        "{'auto', 'table', 'scene', 'images', 'distances'}",
        "What X holds. By default 2 axes are a table, and 3 a scene.",
    ),
    "nodata": ("float or None", "A value that means 'missing', such as -9999."),
    "n_jobs": ("int or None", "Threads to use. None is every core; the result is the same."),
    "verbose": ("int", "Print each stage of the fit to standard error."),
    "random_state": ("int, RandomState, Generator or None", "Starts every random choice. None is seed 0."),
}
_OTHER_METRICS = (
    " 'precomputed' takes X as distances. Any other name or function that scikit-learn's pairwise_distances takes, "
    "such as 'cosine', 'manhattan', 'chebyshev' or 'braycurtis', is worked out by it."
)
_EXAMPLE = """>>> from sklearn.datasets import load_iris
>>> from lowland import {name}
>>> X, y = load_iris(return_X_y=True)
>>> {name}(n_components=3).fit_transform(X{y}).shape
(150, 3)"""


def _entry_of(option: Option) -> tuple[str, str]:
    words = [] if option.is_flag else list(map(repr, option.words))
    kinds = ["bool"] * option.is_flag + ([option.number_type] if option.number_type else [])
    kinds += ["{" + ", ".join(words) + "}"] if len(words) > 1 else words
    return " or ".join(kinds) or "str", reworded(option.help)


def _annotation_of(option: Option) -> Any:
    if option.parameter in ("metric", "init", "random_state"):
        return Any
    number: Any = {"int": int, "float": float}.get(option.number_type)
    return bool if option.is_flag else str if number is None else number | str if option.words else number


def _entries_of(method: Method) -> Entries:
    entries = {name: _entry_of(option) for name, option in method.options.items()} | _SHARED
    if method.takes_distances:
        entries["metric"] = "str or callable", entries["metric"][1] + _OTHER_METRICS
    if "init" in entries:
        kind, meaning = entries["init"]
        entries["init"] = f"{kind} or array-like of shape (n_samples, n_components)", f"{meaning} Or your own."
    return entries


def _sections_of(cls: type) -> tuple[str, dict[str, Entries]]:
    """The opening text of the class's own docstring, and the entries of its sections."""
    text, *sections = re.split(r"\n*^(\w+)\n-{3,}\n", inspect.cleandoc(vars(cls).get("__doc__") or ""), flags=re.M)
    entry = re.compile(r"^(\w+) : (.*)\n((?: +.*\n?)+)", re.M)
    return text, {
        title: {name: (kind, " ".join(meaning.split())) for name, kind, meaning in entry.findall(body)}
        for title, body in zip(sections[::2], sections[1::2], strict=True)
    }


def _section(title: str, entries: Entries) -> str:
    indent = {"initial_indent": "    ", "subsequent_indent": "    "}
    lines = (f"{name} : {kind}\n{textwrap.fill(meaning, 88, **indent)}" for name, (kind, meaning) in entries.items())  # type: ignore[arg-type]
    return f"{title}\n{'-' * len(title)}\n" + "\n\n".join(lines)


def _documentation(cls: type[Estimator], method: Method) -> str:
    """In the layout of scikit-learn's docstrings."""
    text, own = _sections_of(cls)
    known = _entries_of(method) | own.get("Parameters", {})
    parameters = {
        name: (f"{known[name][0]}, default={value!r}", known[name][1]) for name, value in cls._defaults.items()
    }
    attributes = _sections_of(Estimator)[1]["Attributes"] | own.get("Attributes", {})
    for name, member in vars(cls).items():
        if isinstance(member, property) and member.fget:
            returned = member.fget.__annotations__["return"]
            kind = returned.__name__ if returned in (int, NearestNeighbors) else "array"
            attributes[name] = kind, " ".join((member.__doc__ or "").split())
    example = _EXAMPLE.format(name=cls.__name__, y=", y" * traits_of(cls._method).takes_labels)
    parts = [method.summary, text, _section("Parameters", parameters), _section("Attributes", attributes)]
    return "\n\n".join([*filter(None, parts), f"Examples\n--------\n{example}"])


def with_options(*methods: str) -> Callable[[Class], Class]:
    """The class stands for these methods. Its `**options` become those options of the first that it does not name."""
    method = METHODS[methods[0]]
    defaults = {name: option.to_value(option.default) for name, option in method.options.items()} | _SHARED_DEFAULTS
    annotations = {name: _annotation_of(option) for name, option in method.options.items()}
    annotations |= {"kind": str, "nodata": float | None, "n_jobs": int | None, "verbose": int}

    def complete(cls: Class) -> Class:
        this, *declared, _ = inspect.signature(cls.__init__).parameters.values()
        if "__init__" not in vars(cls):
            declared = [declared[0].replace(default=defaults["n_components"])]
        named = {parameter.name for parameter in declared}
        keywords = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=value, annotation=annotations.get(name, Any)
            )
            for name, value in defaults.items()
            if name not in named
        ]
        signature = inspect.Signature([*declared, *keywords])

        def __init__(self: Estimator, *positional: Any, **given: Any) -> None:
            try:
                arguments = signature.bind(*positional, **given)
            except TypeError as error:
                raise TypeError(f"{cls.__name__}() {error}; help(lowland.{cls.__name__}) lists its own") from None
            arguments.apply_defaults()
            for name, value in arguments.arguments.items():
                setattr(self, name, value)

        vars(__init__)["__signature__"] = inspect.Signature([this, *declared, *keywords])
        cls.__init__ = __init__  # type: ignore[method-assign]
        cls._method = methods[0]
        cls._defaults = {name: parameter.default for name, parameter in signature.parameters.items()}
        cls.__doc__ = _documentation(cls, method)
        ESTIMATORS.update(dict.fromkeys(methods, cls))
        return cls

    return complete


def restyled(cls: Class) -> Class:
    """For a class of lowland.manifold: its own docstring, and then the sections of the class that it comes from."""
    origin = next(base for base in cls.__mro__[1:] if base.__name__ == cls.__name__)
    sections = "Parameters\n" + (origin.__doc__ or "").partition("Parameters\n")[2]
    sections = sections.replace("from lowland ", "from lowland.manifold ").replace(", as float32", "")
    cls.__doc__ = f"{METHODS[cls._method].summary}\n\n{inspect.cleandoc(cls.__doc__ or '')}\n\n{sections}"
    return cls
