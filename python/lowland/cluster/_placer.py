"""A model on its way to the workers."""

import pickle
from dataclasses import dataclass
from typing import Any

from dask.delayed import delayed

from .. import _core
from .._core import InputError
from .._estimator import Estimator
from .._table import Setting


@dataclass(frozen=True)
class Placer:
    model: _core.Model
    settings: dict[str, Setting]
    threads: int


def shipped(estimator: Estimator) -> Any:
    """One task whose result every other needs, so a worker fetches it once.

    It is part of the graph, not scattered, so it can be made again when the workers that held it die. The scheduler
    sees only bytes.
    """
    if estimator._whole_model("lowland.cluster").schema["kind"] not in ("scene", "table"):
        raise InputError("lowland.cluster places pixels and table rows; use transform for images and distances")
    # Dask already runs a task on every core.
    threads = 1 if getattr(estimator, "n_jobs", None) is None else estimator._threads()
    packed = pickle.dumps(Placer(estimator._model, estimator._placing_settings(), threads))
    return delayed(unpack_model)(packed)


def unpack_model(packed: bytes) -> Placer:
    placer: Placer = pickle.loads(packed)
    return placer
