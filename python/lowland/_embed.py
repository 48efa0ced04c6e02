"""The whole job in one call, done by the command line's own code."""

import csv
import json
import os
import shutil
import tempfile
import weakref
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from . import _core, _cubes
from ._core import InputError
from ._estimator import Estimator
from ._files import Files, PathLike, unopened
from ._labels import encode_labels
from ._load import load
from ._raster import has_rioxarray, write_raster
from ._report import Report, warn
from ._source import is_files, readable
from ._table import METHODS, READ_OPTIONS, Setting, seed_of, thread_count, to_setting
from ._wording import reworded_errors

_OPTION_NAMES = {name: option.name for method in METHODS.values() for name, option in method.options.items()}


class Run:
    """What `embed` returns. Its arrays have the shape of the input, and are DataArrays if that was one.

    Attributes
    ----------
    folder : Path
        The run folder, with `report.html` and for a scene the GeoTIFFs. The classes are in its sub-folder `classes`.
    report : Report
        What was assumed, and how good the map is.
    """

    folder: Path
    report: Report

    def __init__(self, folder: Path, axes: _cubes.Axes | None, threads: int, figures: bool) -> None:
        self.folder, self.report = folder, _report_in(folder)
        self._axes, self._threads, self._figures = axes, threads, figures
        self._classified = False  # a replaced run leaves its classes in the folder

    @cached_property
    def estimator(self) -> Estimator:
        """The fitted estimator, which places new rows on the map."""
        estimator: Estimator = load(self.folder)
        return estimator

    @property
    def embedding(self) -> Any:
        """The place of each row."""
        places = self.estimator.embedding_
        return self._axes.label(places, _cubes.Axes.of_map(places.shape[-1])) if self._axes else places

    @property
    def novelty(self) -> Any:
        """How unlike the bulk of the data each row is. A typical one has 1."""
        return self._for_each_row(self.folder / "novelty.npy")

    @property
    def classes(self) -> Any:
        """The number of each row's class, or 0 for none."""
        return self._for_each_row(self._class_folder() / "classes.npy")

    @property
    def confidence(self) -> Any:
        """How sure each row's class is, from 0 to 1."""
        return self._for_each_row(self._class_folder() / "confidence.npy")

    @property
    def class_names(self) -> dict[int, str]:
        """The name of each class, by its number."""
        with (self._class_folder() / "classes.csv").open(encoding="utf-8-sig", newline="") as file:
            return {int(line["class"]): line["name"] for line in csv.DictReader(file)}

    @property
    def class_report(self) -> Report:
        """How the classes were found, and how far to trust them."""
        return _report_in(self._class_folder())

    def classify(self, labels: Any = None, *, classes: int | str = "auto", **options: Any) -> "Run":
        """Finds the classes anew on the same map, in place of the earlier ones, and returns the run.

        `labels` and `classes` are those of `embed`. `labels="selections"` takes those that you named in the explorer.
        The options are those of `lowland classify`, such as `label_field`, `smooth` and `library`.
        """
        settings = {
            name.replace("_", "-"): to_setting(name, each) for name, each in options.items() if each is not None
        }
        if classes != "auto":
            settings["classes"] = to_setting("classes", classes)
        if labels is not None:
            settings["labels"] = os.fspath(labels) if isinstance(labels, str | os.PathLike) else self._kept(labels)
        with reworded_errors():
            _core.classify_run(str(self.folder), settings, str(self.folder / "classes"), self._figures, self._threads)
        self._classified = True
        warn(each for each in self.class_report["warnings"] if each not in self.report["warnings"])
        return self

    def _kept(self, labels: Any) -> str:
        """Writes labels as the readers take them: a table of names in the rows' order, or a grid of numbers."""
        shape = self.estimator.embedding_.shape[:-1]
        if self._axes and _cubes.is_labelled_array(labels):
            labels = self._axes.arrange(labels)
        classes, names = encode_labels(labels, shape)
        if len(shape) == 2 and all(name.isdecimal() for name in names):
            np.save(file := self.folder / "labels.npy", np.array([*map(int, names), 0])[classes].reshape(shape))
            return str(file)
        with (file := self.folder / "labels.csv").open("w", encoding="utf-8", newline="") as text:
            csv.writer(text).writerows([["label"], *([name] for name in np.array([*names, "unlabelled"])[classes])])
        return f"{file}:label"

    def _class_folder(self) -> Path:
        if not self._classified:
            raise AttributeError("this run has no classes; its classify() finds some")
        return self.folder / "classes"

    def _for_each_row(self, file: Path) -> Any:
        values = np.load(file).reshape(self.estimator.embedding_.shape[:-1])
        return self._axes.label(values, _cubes.Axes((), {}, {})) if self._axes else values

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"Run in {self.folder}\n{self.report!r}"

    def _repr_html_(self) -> str:
        return self.report._repr_html_()


def _report_in(folder: Path) -> Report:
    return Report({"fit": {}, "quality": {}} | json.loads((folder / "report.json").read_bytes()))


def _write_cube(cube: Any, file: Path, nodata: float | None) -> None:
    wavelengths = [{"wavelength": each, "wavelength_units": "nm"} for each in _cubes.wavelengths_of(cube)]
    stored = cube.astype(np.uint8) if cube.dtype.kind == "b" else cube
    write_raster(stored, file, nodata, tags={"band_tags": wavelengths} if wavelengths else None, BIGTIFF="IF_SAFER")


def _copy_of(X: Any, stem: Path, force: bool, options: dict[str, Any]) -> tuple[Files, _cubes.Axes | None]:
    """Writes what is in memory as the file that holds the most of it."""
    cube: Any = None
    if _cubes.is_labelled_array(X):
        cube, options["nodata"] = _cubes.unpacked(X, options.get("nodata"))
    is_scene = cube is not None and cube.ndim == 3 and options.get("kind") in (None, "scene")
    as_raster = is_scene and any(axis in cube.coords for axis in cube.dims) and has_rioxarray()
    file = stem.with_name(stem.name + (".tif" if as_raster else ".csv" if hasattr(X, "to_csv") else ".npy"))
    if file.exists() and not force:
        raise InputError(f"{file} exists, and is where the copy of X would go; give force=True, or name another folder")
    file.parent.mkdir(parents=True, exist_ok=True)
    if as_raster:
        cube = cube.transpose(*_cubes.ground_axes(cube), ...)
        _write_cube(cube, file, options.pop("nodata"))
    elif hasattr(X, "to_csv"):
        X.to_csv(file, index=X.index.dtype.kind not in "iuf")
    else:
        np.save(file, readable(X if cube is None else cube.values))
    if is_scene and not as_raster and ("spatial_ref" in cube.coords or _cubes.wavelengths_of(cube)):
        warn(
            ["Without rioxarray, the run knows neither the wavelengths nor the place of X. Run: pip install rioxarray"]
        )
    return unopened(file, **options), None if cube is None else _cubes.Axes.of_rows(cube, 2 if is_scene else 1)


def _settings_from(options: dict[str, Any]) -> dict[str, Setting]:
    if unknown := options.keys() - _OPTION_NAMES.keys():
        raise InputError(f"there is no option {min(unknown)}; help(lowland.embed) says where they are listed")
    if "random_state" in options:
        options["random_state"] = seed_of(options["random_state"])
    return {_OPTION_NAMES[name]: to_setting(name, value) for name, value in options.items() if value is not None}


def embed(
    X: Any,
    folder: PathLike | None = None,
    *,
    labels: Any = None,
    classes: int | str | None = "auto",
    method: str = "auto",
    force: bool = False,
    figures: bool = True,
    n_jobs: int | None = None,
    **options: Any,
) -> Run:
    """Does what `lowland embed` and then `lowland classify` do: the map, the novelty, the classes and a report.

    Parameters
    ----------
    X : path, list of paths, DataArray, DataFrame or array
        Anything that `lowland.read` takes or returns, or data in memory. The run needs its input as a file, so data in
        memory is copied beside the folder, as FOLDER-input.tif, .csv or .npy.
    folder : path, default=None
        The run folder. None is a temporary one, which lasts as long as the run that is returned.
    labels : path, name of a column, or array, default=None
        Known classes of some rows, from which all are classified. Without labels, groups are found.
    classes : int, 'auto' or None, default='auto'
        How many groups to find. None finds no classes at all.
    method : str, default='auto'
        A method as the program names it, such as 'tsne'. With 'auto', Lowland picks it and the preparation.
    force : bool, default=False
        Replace an earlier run in the folder, and its copy of X.
    figures : bool, default=True
        Draw the report's figures.
    n_jobs : int, default=None
        Threads to use. None is every core; the result is the same.
    options : keywords
        Those of `lowland.read`, such as `mask`, and the parameters of the estimators, such as `n_components`.
    """
    reading = {name: options.pop(name) for name in list(options) if name in READ_OPTIONS}
    settings, threads = _settings_from(options), thread_count(n_jobs)
    if labels is not None and classes is None:
        raise InputError("labels are for classes, and classes=None asks for none; leave one of them out")
    # A column of labels must not be mapped as a measurement. Other labels bear on the classes alone.
    names_a_file = isinstance(labels, str) and any(map(os.path.exists, (labels, labels.rpartition(":")[0])))
    field = None
    if isinstance(labels, str) and not names_a_file:
        reading["labels"] = labels
    elif labels is not None:
        field = reading.pop("label_field", None)

    scratch = tempfile.mkdtemp(prefix="lowland-") if folder is None else None
    place = Path(scratch, "run") if scratch else Path(folder or "").absolute()
    if place.exists() and any(place.iterdir()) and not force:
        raise InputError(f"{place} is not empty; give force=True to replace the run in it, or name another folder")
    try:
        if isinstance(X, Files):
            files, axes = Files(X._paths, X._options | unopened([], **reading)._options), None
        elif is_files(X) or (isinstance(X, list | tuple) and X and all(map(is_files, X))):
            files, axes = unopened(X, **reading), None
        else:
            files, axes = _copy_of(X, place.with_name(place.name + "-input"), force, reading)
        with reworded_errors():
            _core.embed_run(files._paths, files._options, method, settings, str(place), force, figures, threads)
    except BaseException:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        raise
    run = Run(place, axes, threads, figures)
    if scratch:
        weakref.finalize(run, shutil.rmtree, scratch, ignore_errors=True)
    warn(run.report["warnings"])
    if classes is None and (place / "classes").exists():
        warn([f"{place / 'classes'} is left from the earlier run, and does not belong to this one."])
    if classes is not None:
        if labels is None and "labels" in files._options:
            labels, field = files._options["labels"], files._options.get("label-field")
        run.classify(labels, classes=classes, label_field=field, seed=settings.get("seed"))
    return run
