"""xarray's arrays: which axis holds the bands, and how coordinates carry over to a result. xarray is optional."""

import sys
from dataclasses import dataclass
from typing import Any

_BAND_AXES = ("band", "bands", "wavelength", "wavelengths", "wl", "channel", "variable", "component")


def is_labelled_array(data: Any) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(data, xarray.DataArray | xarray.Dataset)


def bands_last(data: Any) -> Any:
    """A DataArray on the same values. The variables of a Dataset become its bands."""
    if hasattr(data, "data_vars"):
        data = data[[name for name, variable in data.data_vars.items() if variable.ndim > 0]].to_dataarray("band")
    band = next((axis for axis in data.dims if str(axis).lower() in _BAND_AXES), None)
    return data if band is None else data.transpose(..., band)


def nodata_of(cube: Any) -> float | None:
    value = cube.attrs.get("_FillValue", cube.attrs.get("nodata"))
    return None if value is None else float(value)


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

    def label(self, values: Any, trailing: "Axes") -> Any:
        """`values` as a DataArray with these axes and then the `trailing` ones."""
        import xarray

        coordinates = self.coordinates | trailing.coordinates
        return xarray.DataArray(values, coordinates, self.names + trailing.names, attrs=self.attributes)
