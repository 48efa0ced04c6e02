"""Chunked arrays."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dask.array
import numpy as np
from dask.array.overlap import overlap, trim_internal
from numpy.typing import NDArray

from .. import _core, _cubes
from .._core import InputError
from .._estimator import Estimator
from .._source import array_rows, array_schema, check_columns, readable
from ._placer import Placer, shipped


@dataclass(frozen=True)
class Chunked:
    array: Any  # each chunk holds whole rows, along the last axis
    nodata: float | None
    names: list[str]
    cube: Any = None


def chunked(data: Any, nodata: float | None) -> Chunked:
    cube, nodata = _cubes.unpacked(data, nodata) if _cubes.is_labelled_array(data) else (None, nodata)
    array = dask.array.asarray(data if cube is None else cube.data)
    if array.ndim < 2 or np.isnan(array.shape).any() or array.size == 0:
        raise InputError(
            f"the array has the shape {array.shape}; it needs an axis of rows and one of values, of known sizes "
            "(compute_chunk_sizes finds them)"
        )
    array = array.rechunk({array.ndim - 1: -1})
    if cube is None:
        return Chunked(array, nodata, [])
    return Chunked(array, nodata, _cubes.band_names(cube), cube)


def rows_of_chunk(chunk: NDArray[Any], nodata: float | None) -> Any:
    values = readable(chunk if chunk.ndim <= 3 else chunk.reshape(-1, chunk.shape[-1]))
    return array_rows(values, array_schema(values.shape, "auto", []), nodata)


def place_chunk(chunk: NDArray[Any], placer: Placer, nodata: float | None) -> NDArray[np.float32]:
    shape = (*chunk.shape[:-1], placer.model.dims)
    if chunk.size == 0:
        return np.empty(shape, np.float32)
    if placer.model.margin and chunk.ndim > 3:  # several scenes, each with its own ground
        return np.stack([place_chunk(scene, placer, nodata) for scene in chunk])
    return placer.model.apply(rows_of_chunk(chunk, nodata), placer.settings, placer.threads).reshape(shape)


def _margins(array: Any, margin: int) -> dict[int, int]:
    """By how many pixels the chunks of a scene must overlap along its lines and columns, where it has several."""
    ground = range(array.ndim - 3, array.ndim - 1) if margin and array.ndim >= 3 else ()
    return {axis: min(margin, array.shape[axis]) for axis in ground if array.numblocks[axis] > 1}


def with_margins(
    work: Callable[..., NDArray[np.float32]], source: Chunked, shared: Any, margin: int, width: int
) -> Any:
    """`work(chunk, shared, nodata)` gives `width` values for each row, from the pixels within `margin` of it."""
    margins = _margins(source.array, margin)
    array = overlap(source.array, margins, "none") if margins else source.array
    chunks = (*array.chunks[:-1], (width,))
    meta = np.empty((0,) * len(chunks), np.float32)
    result = array.map_blocks(work, shared, source.nodata, chunks=chunks, meta=meta, dtype=np.float32)
    return trim_internal(result, margins, "none") if margins else result


def check_chunks(model: _core.Model, source: Chunked, owner: str) -> None:
    """Refuses a model that cannot take the chunks of this array."""
    if model.schema["kind"] not in ("scene", "table"):
        raise InputError("lowland.cluster takes pixels and table rows, and this model is of images or distances")
    check_columns(source.array.shape[-1], source.names, model.schema, owner)


def transform(estimator: Estimator, data: Any) -> Any:
    """The places of a chunked array's rows, lazily: a Dask array, or a DataArray with the input's coordinates."""
    placer = shipped(estimator)
    model = estimator._model
    if model.settings.get("kernel") == "bilateral":
        raise InputError(
            "this map has a spatial kernel, which needs a whole scene; use the estimator's own transform, or fit with "
            "lowland.cluster.fit"
        )
    source = chunked(data, getattr(estimator, "nodata", None))
    check_chunks(model, source, type(estimator).__name__)
    placed = with_margins(place_chunk, source, placer, model.margin, model.dims)
    if source.cube is None:
        return placed
    return _cubes.Axes.of_rows(source.cube, placed.ndim - 1).label(placed, _cubes.Axes.of_map(model.dims))
