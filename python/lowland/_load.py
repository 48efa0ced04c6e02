"""Estimators from model files."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._classes import load_classes
from ._estimator import Estimator
from ._files import PathLike
from ._report import Report
from ._signature import ESTIMATORS
from ._table import METHODS


def _estimator_for(model: _core.Model) -> Estimator:
    if model.method not in ESTIMATORS:  # fitted in C++, with the caller's own forces
        return Estimator()
    used = model.settings
    options = METHODS[model.method].options
    parameters = {name: option.to_value(used[option.name]) for name, option in options.items()}
    if "radius" in used:
        parameters["radius" if used["radius"] == "none" else "n_neighbors"] = None
    if model.schema["kind"] == "distances":
        parameters["metric"] = "precomputed"
    elif model.schema["kind"] == "images":
        parameters["kind"] = "images"
    estimator = ESTIMATORS[model.method]()
    estimator.set_params(**estimator._parameters_for(model.method, parameters))
    return estimator


def load(path: PathLike) -> Any:
    """The fitted estimator in a model file or a run folder, with the settings that were used as its parameters.

    Only a run folder gives a `report_`, and an `embedding_` for the rows outside the fitted sample. A folder of
    classes gives a `Classifier` or `Groups`.
    """
    run = Path(path)
    if (classes := load_classes(run)) is not None:
        return classes
    model = _core.load(str(run))
    coordinates = np.load(run / "embedding.npy") if (run / "embedding.npy").is_file() else model.sampled_coordinates()
    report = Report(json.loads((run / "report.json").read_bytes())) if (run / "report.json").is_file() else None
    row_shape = model.grid if model.schema["kind"] == "scene" else (-1,)
    estimator = _estimator_for(model)
    estimator._adopt(model, coordinates.reshape(*row_shape, model.dims), report)
    return estimator
