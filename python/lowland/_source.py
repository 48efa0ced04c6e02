"""Whatever the user gave, as rows for the library. Arrays are read where they lie."""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial.distance import squareform
from sklearn.utils import check_array

from . import _core, _cubes
from ._core import InputError
from ._files import Files, row_shape_of, unopened, value_shape_of
from ._labels import Labels, encode_labels

_AXES = {"table": (2,), "distances": (2,), "scene": (3,), "images": (3, 4)}
# A sparse matrix is filled in if that takes no more than 2 GB.
_MOST_FILLED_VALUES = 250_000_000


@dataclass(frozen=True)
class Source:
    rows: _core.Rows
    labels: Labels | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    row_axes: _cubes.Axes | None = None
    value_axes: _cubes.Axes | None = None
    opened: _core.Input | None = None

    def warnings_so_far(self) -> list[str]:
        """Ask after the rows have been read, since reading files can raise more."""
        return self.opened.warnings if self.opened else self.warnings

    def labels_or_own(self, given: Any) -> Labels | None:
        if given is None:
            return self.labels
        if self.row_axes and _cubes.is_labelled_array(given):
            given = self.row_axes.arrange(given)
        return encode_labels(given, row_shape_of(self.rows))

    def shaped(self, coordinates: NDArray[Any]) -> Any:
        """A place for each row, in the shape of the input and with its coordinates."""
        dims = coordinates.shape[1]
        values = coordinates.reshape(*row_shape_of(self.rows), dims)
        return self.row_axes.label(values, _cubes.Axes.of_map(dims)) if self.row_axes else values


def is_files(data: Any) -> bool:
    return isinstance(data, Files | str | os.PathLike)


def precision_of(X: Any) -> type[np.floating[Any]]:
    """The type that scikit-learn answers X in."""
    dtypes = [X.dtype] if hasattr(X, "dtype") else list(getattr(X, "dtypes", [None]))
    return np.float32 if all(each == np.float32 for each in dtypes) else np.float64


def is_too_large_to_fill(data: Any) -> bool:
    return bool(sparse.issparse(data) and np.prod(data.shape, dtype=float) > _MOST_FILLED_VALUES)


def _require_room(matrix: Any) -> None:
    if is_too_large_to_fill(matrix):
        raise InputError(
            f"the sparse matrix of shape {matrix.shape} is too large to fill in; give fewer rows at a time, or fewer "
            "columns, as sklearn.decomposition.TruncatedSVD makes them"
        )


def readable(data: Any) -> NDArray[Any]:
    """Copies only what the library cannot step through: masks, objects, foreign byte orders and odd floats."""
    if sparse.issparse(data):
        _require_room(data)
        data = data.toarray()
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(np.result_type(data.dtype, np.float32)), np.nan)
    if hasattr(data, "select_dtypes") and len(
        text := data.select_dtypes(["string", "category", "datetime", "datetimetz"]).columns
    ):
        raise InputError(f"the column {text[0]!r} does not hold numbers; drop it, or give it as the labels")
    array: NDArray[Any] = check_array(data, ensure_all_finite=False, allow_nd=True, input_name="X")
    if array.dtype.kind not in "biuf":
        raise InputError(f"X holds values of the type {array.dtype}; convert them to real numbers")
    if array.dtype.char in "eg":
        return array.astype(np.float32 if array.dtype.char == "e" else np.float64)
    if array.dtype.isnative and array.flags.aligned and all(step % array.itemsize == 0 for step in array.strides):
        return array
    return array.astype(array.dtype.newbyteorder("="), order="C")


def checked_distances(
    data: Any, among_themselves: bool, nodata: float | None = None, complete: bool = False
) -> tuple[NDArray[np.float64], list[str]]:
    """The distances after the checks that a file gets, and their warnings. What a sparse matrix lacks is missing."""
    if sparse.issparse(data):
        _require_room(data)
        entries, data = sparse.coo_array(data), np.full(data.shape, np.nan)
        data[entries.row, entries.col] = entries.data
        if data.shape[0] == data.shape[1]:
            np.fill_diagonal(data, np.nan_to_num(data.diagonal()))
    elif among_themselves and np.asanyarray(data).ndim == 1:  # as scipy.spatial.distance.pdist gives them
        data = squareform(np.asarray(data, np.float64), checks=False)
    array = readable(data)
    if array.ndim != 2:
        raise InputError(f"distances are a matrix, and these have {array.ndim} axes")
    values = np.ascontiguousarray(array if nodata is None else np.where(array == nodata, np.nan, array), np.float64)
    try:
        values, warnings = _core.check_distances(values, among_themselves)
    except InputError as error:
        # scikit-learn's checks look for its own words.
        opening = "Negative values in data" if "negative" in str(error) else "These are not distances"
        raise InputError(f"{opening}: {error}") from None
    if complete and not np.isfinite(values).all():
        raise InputError("some distances are NaN, or not stored in the sparse matrix, and here all are needed")
    return values, warnings


def array_schema(shape: tuple[int, ...], kind: str, names: list[str]) -> "_core.Schema":
    if kind == "auto":
        kind = {2: "table", 3: "scene"}.get(len(shape), "images")
    if kind not in _AXES:
        raise InputError(f"kind must be 'auto' or one of {', '.join(map(repr, _AXES))}, not {kind!r}")
    if len(shape) not in _AXES[kind]:
        raise InputError(
            f"X has {len(shape)} axes, which does not suit the kind {kind!r}. A table is (rows, columns), a scene is "
            "(height, width, bands), and images are (images, height, width) or (images, height, width, channels)"
        )
    image_shape = [*shape[1:], 1][:3] if kind == "images" else [0, 0, 0]
    return {
        "kind": kind,
        "columns": int(np.prod(image_shape)) if kind == "images" else shape[-1],
        "column_names": names if kind in ("table", "scene") else [],
        "wavelengths": [],
        "bad_columns": [],
        "skipped_columns": [],
        "image_shape": image_shape,
    }


def array_rows(array: NDArray[Any], schema: "_core.Schema", nodata: float | None) -> _core.Rows:
    if nodata is not None and array.dtype.kind == "f":
        nodata = float(array.dtype.type(nodata))  # as it was rounded when it was stored
    return _core.array_rows(array, schema, nodata)


def _from_files(files: Files, kind: str, nodata: float | None, model: "_core.Schema | None") -> Source:
    asked = ({} if kind == "auto" else {"as": kind}) | ({} if nodata is None else {"nodata": repr(float(nodata))})
    opened = Files(files._paths, asked | files._options)._open(model)
    labels = (opened.classes, opened.class_names) if len(opened.classes) else None
    return Source(opened.rows, labels, opened.notes, opened=opened)


def _kind_to_place(shape: tuple[int, ...], model: "_core.Schema") -> str:
    if model["kind"] != "images" or len(shape) == 2:
        return "scene" if len(shape) > 2 else "table"
    if shape[1:] not in (value_shape_of(model), tuple(model["image_shape"])):
        raise InputError(f"the images have the shape {shape[1:]}, and the model's have {value_shape_of(model)}")
    return "images"


def column_names(data: Any) -> list[str]:
    if _cubes.is_labelled_array(data):
        return _cubes.band_names(_cubes.bands_last(data))
    names = list(getattr(data, "columns", []))
    return names if all(isinstance(name, str) for name in names) else []


def source_of(
    data: Any,
    kind: str = "auto",
    nodata: float | None = None,
    model: "_core.Schema | None" = None,
    wavelengths: Any = False,
) -> Source:
    """With the schema of a `model`, the rows are to be placed on its map.

    `wavelengths` are those of the columns, or True to take them from a DataArray's coordinates.
    """
    if is_files(data):
        return _from_files(data if isinstance(data, Files) else unopened(data), kind, nodata, model)
    cube, nodata = _cubes.unpacked(data, nodata) if _cubes.is_labelled_array(data) else (None, nodata)
    values = data if cube is None else cube.values
    warnings: list[str] = []
    if (model["kind"] if model else kind) == "distances":
        (values, warnings), nodata = checked_distances(values, model is None, nodata, model is not None), None
    array = readable(values)
    names = column_names(data if cube is None else cube)
    schema = array_schema(array.shape, _kind_to_place(array.shape, model) if model else kind, names)
    if wavelengths is True:
        schema["wavelengths"] = [] if cube is None or schema["kind"] == "images" else _cubes.wavelengths_of(cube)
    elif wavelengths is not False:
        schema["wavelengths"] = np.ravel(wavelengths).astype(float).tolist()
        if len(schema["wavelengths"]) != schema["columns"]:
            raise InputError(f"there are {len(schema['wavelengths'])} wavelengths for {schema['columns']} columns")
    rows = array_rows(array, schema, nodata)
    if cube is None:
        return Source(rows, warnings=warnings)
    count = len(row_shape_of(rows))
    return Source(rows, None, [], warnings, _cubes.Axes.of_rows(cube, count), _cubes.Axes.of_values(cube, count))


def check_columns(count: int, names: list[str], model: "_core.Schema", owner: str) -> None:
    if count != model["columns"]:
        raise InputError(f"X has {count} features, but {owner} is expecting {model['columns']} features as input")
    for place, (own, fitted) in enumerate(zip(names, model["column_names"], strict=False)):
        if own != fitted:
            raise InputError(f"column {place} is {own!r}, and was {fitted!r} in the fit; give them in the same order")


def positions_of(data: Any) -> NDArray[np.float32]:
    """Positions on a map, whose last axis holds the coordinates."""
    values = _cubes.bands_last(data).values if _cubes.is_labelled_array(data) else data
    return np.ascontiguousarray(readable(values), np.float32)
