"""DataArrays as GeoTIFFs, through rioxarray."""

import threading
from importlib import import_module
from typing import Any

import numpy as np

from . import _cubes
from ._core import InputError
from ._files import PathLike


def has_rioxarray() -> bool:
    """Importing it gives DataArrays their `rio`."""
    try:
        import_module("rioxarray")
    except ImportError:
        return False
    return True


def write_raster(cube: Any, path: PathLike, nodata: float | None, **options: Any) -> None:
    """`cube` has two axes on the ground and then one of bands."""
    (lines, columns), bands = _cubes.ground_axes(cube), cube.dims[-1]
    crs, names = cube.rio.crs, _cubes.band_names(cube)
    raster = cube.transpose(bands, lines, columns).copy(deep=False)
    raster.attrs, raster.encoding = {"long_name": tuple(names)} if names else {}, {}
    raster = raster.rio.set_spatial_dims(columns, lines)
    if crs is not None:
        raster.rio.write_crs(crs, inplace=True)
    if nodata is not None:
        raster.rio.write_nodata(nodata, inplace=True)
    raster.rio.to_raster(path, driver="GTiff", lock=threading.Lock() if raster.chunks else None, **options)


def to_raster(result: Any, path: PathLike) -> None:
    """Writes a result for a scene as a GeoTIFF, at the scene's place on Earth. It needs rioxarray.

    Parameters
    ----------
    result : DataArray
        What Lowland gave for a DataArray, with its axes in any order: a map, classes, novelty, a mask or spectra. NaN
        is written as nodata, and so is 0 among whole numbers, where it means "no class".
    path : path
        The file, which is replaced if it exists.
    """
    if not _cubes.is_labelled_array(result):
        raise InputError(
            "only a DataArray knows where it lies; open the scene with rioxarray.open_rasterio, or let lowland.embed "
            "write the rasters of a file"
        )
    if not has_rioxarray():
        raise ModuleNotFoundError("to_raster needs rioxarray. Run: pip install rioxarray")
    cube = _cubes.bands_last(result)
    cube = cube.expand_dims("band", -1) if cube.ndim == 2 and not _cubes.has_bands(cube) else cube
    if cube.ndim != 3:
        raise InputError(f"a raster has two axes on the ground and at most one more, and these are {result.dims}")
    if cube.dtype.kind == "b":
        return write_raster(cube.astype(np.uint8), path, None)
    write_raster(cube, path, np.nan if cube.dtype.kind == "f" else 0)
