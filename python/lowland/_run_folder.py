"""A fitted estimator as a run folder, written by the command line's own code."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from . import _core, _cubes
from ._core import InputError
from ._estimator import Estimator
from ._files import Files, unopened
from ._source import is_files, positions_of, readable


def _as_files(X: Any, file: Path, nodata: float | None) -> Files:
    if is_files(X):
        files = X if isinstance(X, Files) else unopened(X)
        return Files(files._paths, files._options | unopened([], nodata=nodata)._options)
    cube, nodata = _cubes.unpacked(X, nodata) if _cubes.is_labelled_array(X) else (None, nodata)
    np.save(file, readable(X if cube is None else cube.values))
    # An array was fitted as it is, with none of the findings that the readers make in a file.
    return unopened(file, nodata=nodata, keep_zeros=True, keep_noisy_bands=True)


def write_run(folder: Path, estimator: Estimator, X: Any) -> tuple[str, ...]:
    """Returns the paths of the input. An array is copied into the folder."""
    model = estimator._whole_model("the explorer")
    if not hasattr(estimator, "report_"):
        raise InputError("this estimator was loaded from a model file alone; explore its run folder, or fit it again")
    if folder.exists() and any(folder.iterdir()):
        raise InputError(f"{folder} is not empty; name a new folder, or open that one with explore(folder)")
    folder.mkdir(parents=True, exist_ok=True)
    files = _as_files(X, folder / "input.npy", getattr(estimator, "nodata", None))
    options = {"as": model.schema["kind"]} | files._options
    coordinates = positions_of(estimator.embedding_).reshape(-1, model.dims)
    diagnostics = [(key, values.ravel()) for key, values in getattr(estimator, "diagnostics_", {}).items()]
    report = json.dumps(dict(estimator.report_))
    _core.write_run(str(folder), files._paths, options, model, coordinates, report, diagnostics)
    return files._paths
