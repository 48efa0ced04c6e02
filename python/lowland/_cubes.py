"""xarray's arrays: which axis holds the bands, and how coordinates carry over to a result. xarray is optional."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._core import InputError

_BAND_AXES = ("band", "bands", "wavelength", "wavelengths", "wl", "channel", "variable", "component")
_ACROSS_AXES = ("x", "lon", "longitude", "easting")
_FILLS = ("_FillValue", "missing_value", "nodata")
_PACKING = ("scale_factor", "add_offset", "scales", "offsets")


def is_labelled_array(data: Any) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(data, xarray.DataArray | xarray.Dataset)


def _band_axis(array: Any) -> Any:
    return next((axis for axis in array.dims if str(axis).lower() in _BAND_AXES), None)


def has_bands(array: Any) -> bool:
    return _band_axis(array) is not None


def ground_axes(cube: Any) -> tuple[Any, Any]:
    """The axes of lines and of columns. They are the first two, in that order unless their names say otherwise."""
    first, second = cube.dims[:2]
    return (second, first) if str(first).lower() in _ACROSS_AXES else (first, second)


def _fills_of(array: Any) -> list[float]:
    declared = [value for key in _FILLS if array.attrs.get(key) is not None for value in np.ravel(array.attrs[key])]
    return [value for value in dict.fromkeys(map(float, declared)) if value == value]


def _packing_of(array: Any, one: str, each: str, neutral: float) -> Any:
    """A number, or one for each band, as rioxarray gives them where the bands differ. None if it changes nothing."""
    values = np.ravel(array.attrs.get(each, array.attrs.get(one, neutral))).astype(float)
    if np.all(values == neutral):
        return None
    if len(values) == 1:
        return float(values[0])
    if array.sizes.get(band := _band_axis(array)) != len(values):
        raise InputError(f"the attribute {each} has {len(values)} values, which is not one for each band; correct it")
    return sys.modules["xarray"].DataArray(values, dims=band)


def _scale_and_offset(array: Any) -> tuple[Any, Any]:
    return _packing_of(array, "scale_factor", "scales", 1), _packing_of(array, "add_offset", "offsets", 0)


def _decoded(array: Any, fills: list[float]) -> Any:
    """The values that the stored ones stand for, with NaN for the `fills`. A lazy array stays lazy."""
    scale, offset = _scale_and_offset(array)
    if scale is None and offset is None and not fills:
        return array
    # An offset may be large beside the differences between values.
    precision = np.result_type(array.dtype, np.float32 if offset is None else np.float64)
    values = array.astype(precision)
    for fill in fills:
        values = values.where(array != (array.dtype.type(fill) if array.dtype.kind == "f" else fill))
    values = values if scale is None else (values * scale).astype(precision)
    values = values if offset is None else values + offset
    values.attrs = {key: value for key, value in array.attrs.items() if key not in _FILLS + _PACKING}
    values.encoding = {key: value for key, value in array.encoding.items() if key == "grid_mapping"}
    return values


def _stacked(dataset: Any, nodata: float | None) -> Any:
    """The variables as bands, each unpacked by its own attributes. One without axes, such as a CRS, is no band."""
    dataset = dataset.set_coords([name for name, variable in dataset.data_vars.items() if variable.ndim == 0])
    if not dataset.data_vars:
        raise InputError("the Dataset has no variable with values")
    variables = list(dataset.data_vars.values())
    if len(variables) == 1 and _band_axis(variables[0]) is not None:
        return variables[0]
    if any(map(_band_axis, variables)):
        raise InputError(f"the Dataset has several variables, some with bands; pick one of {list(dataset.data_vars)}")
    fills = None if nodata is None else [nodata]
    bands = dataset.assign({name: _decoded(each, fills or _fills_of(each)) for name, each in dataset.data_vars.items()})
    cube = bands.to_dataarray("band")
    cube.attrs = {key: value for key, value in cube.attrs.items() if key not in _PACKING}
    mapping = variables[0].attrs.get("grid_mapping", variables[0].encoding.get("grid_mapping"))
    return cube if mapping is None else cube.assign_attrs(grid_mapping=mapping)


def bands_last(data: Any, nodata: float | None = None) -> Any:
    """A DataArray on the same values. The variables of a Dataset become its bands."""
    data = _stacked(data, nodata) if hasattr(data, "data_vars") else data
    band = _band_axis(data)
    return data if band is None else data.transpose(..., band)


def unpacked(data: Any, nodata: float | None) -> tuple[Any, float | None]:
    """`bands_last` in the data's own units, and the value that still means "missing" in it, if any.

    `nodata` is a stored value, and overrules those of the attributes. Only packed values are copied.
    """
    cube = bands_last(data, nodata)
    fills = _fills_of(cube) if nodata is None else [nodata]
    if len(fills) <= 1 and all(part is None for part in _scale_and_offset(cube)):
        return cube, fills[0] if fills else None
    return _decoded(cube, fills), None


def label_values(labels: Any) -> Any:
    """A raster of labels without an axis of one band, and with NaN where it has no data."""
    if hasattr(labels, "data_vars") or _band_axis(labels) is not None:
        labels = bands_last(labels)
        labels = labels.isel({labels.dims[-1]: 0}, drop=True) if labels.shape[-1] == 1 else labels
    return labels.where(~labels.isin(fills)) if (fills := _fills_of(labels)) and labels.dtype.kind in "iuf" else labels


def wavelengths_of(cube: Any) -> list[float]:
    """In nanometres, from a coordinate of the last axis. Values under 100 are taken for micrometres."""
    for name, each in cube.coords.items():
        is_named = str(name).lower() in ("wavelength", "wavelengths", "wl")
        if is_named and each.dims == cube.dims[-1:] and each.dtype.kind in "iuf":
            return list(map(float, each.values * (1000.0 if each.values.max() < 100 else 1.0)))
    return []


def band_names(cube: Any) -> list[str]:
    names = cube[cube.dims[-1]].values.tolist()
    return names if all(isinstance(name, str) for name in names) else []


@dataclass(frozen=True)
class Axes:
    """Some axes of a DataArray with their coordinates, without its values."""

    names: tuple[Any, ...]
    coordinates: dict[Any, Any]
    attributes: dict[str, Any]

    @classmethod
    def of_rows(cls, cube: Any, count: int) -> "Axes":
        """The first `count` axes, with the scalar coordinates, among which is the CRS."""
        names = cube.dims[:count]
        kept = {name: each.variable for name, each in cube.coords.items() if set(each.dims) <= set(names)}
        place = {key: cube.attrs[key] for key in ("grid_mapping", "crs", "transform") if key in cube.attrs}
        if "grid_mapping" in cube.encoding:
            place["grid_mapping"] = cube.encoding["grid_mapping"]
        return cls(names, kept, place)

    @classmethod
    def of_values(cls, cube: Any, row_axes: int) -> "Axes":
        names = cube.dims[row_axes:]
        kept = {name: each.variable for name, each in cube.coords.items() if each.dims and set(each.dims) <= set(names)}
        return cls(names, kept, {})

    @classmethod
    def of_map(cls, dims: int) -> "Axes":
        return cls(("component",), {"component": list(range(1, dims + 1))}, {})

    def arrange(self, labels: Any) -> Any:
        """A DataArray of labels along these axes, in their order and their directions."""
        labels = label_values(labels)
        if set(labels.dims) != set(self.names):
            return labels
        for name in set(self.names) & set(labels.coords) & set(self.coordinates):
            ours, theirs = self.coordinates[name].values, labels[name].values
            if ours.shape != theirs.shape or ours.dtype.kind not in "iuf" or theirs.dtype.kind not in "iuf":
                continue
            slack = np.abs(np.diff(ours.astype(float))).min(initial=np.inf) / 2
            if np.abs(ours - theirs.astype(float)).max() <= slack:
                continue
            if np.abs(ours - theirs[::-1].astype(float)).max() > slack:
                raise InputError(
                    f"the labels lie elsewhere along {name} than the data; bring them onto its grid, as "
                    "rio.reproject_match does, or give their values alone"
                )
            labels = labels.isel({name: slice(None, None, -1)})
        return labels.transpose(*self.names)

    def label(self, values: Any, trailing: "Axes") -> Any:
        """`values` as a DataArray with these axes and then the `trailing` ones."""
        import xarray

        coordinates = self.coordinates | trailing.coordinates
        return xarray.DataArray(values, coordinates, self.names + trailing.names, attrs=self.attributes)
