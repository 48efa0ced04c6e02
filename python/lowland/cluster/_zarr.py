"""Writes results to a Zarr store chunk by chunk, so that an interrupted job can resume. Zarr 2 and 3 both serve.

Until a store is whole it holds the folder .unfinished, with the job's record and a file for each chunk that is done.
"""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

import dask.array
import numpy as np
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import NDArray

from .. import _cubes
from .._core import InputError

Results = dict[str, Any]  # lazy arrays or DataArrays on the same chunks of rows; the name "" is a store of one array
Region = tuple[slice, ...]

_UNFINISHED = ".unfinished"
_FORMAT, _VERSION = "lowland-store", 1
_CHUNKS_CHECKED = 2


def _fill_of(array: Any) -> float:
    return float("nan") if array.dtype.kind == "f" else 0


def _lay_out_with_zarr_2(dataset: Any, store: Path) -> None:
    """Newer versions of xarray write only through Zarr 3, so this lays the store out as xarray's format has it."""
    import zarr
    from xarray import conventions

    variables, attributes = conventions.encode_dataset_coordinates(dataset)
    group: Any = zarr.open_group(str(store), mode="w-")
    group.attrs.update(attributes)
    for name, variable in variables.items():
        encoded = conventions.encode_cf_variable(variable, name=name)
        values = np.asarray(encoded.data).astype(str) if encoded.dtype.kind == "O" else encoded.data
        described = {key: np.asarray(value).tolist() for key, value in encoded.attrs.items()}
        fill, chunks = described.pop("_FillValue", None), getattr(values, "chunksize", values.shape)
        target = group.create(name, shape=values.shape, chunks=chunks, dtype=values.dtype, fill_value=fill)
        target.attrs.update(described, _ARRAY_DIMENSIONS=list(encoded.dims))
        if name not in dataset.data_vars:
            target[...] = values


def _lay_out(results: Results, arrays: dict[str, Any], store: Path) -> None:
    """Writes everything but the results' values."""
    import zarr

    if all(map(_cubes.is_labelled_array, results.values())):
        first, *others = (each.copy(data=arrays[name]).rename(name) for name, each in results.items())
        dataset = first.to_dataset().assign({each.name: each for each in others})
        dataset = dataset.assign_coords({name: each.variable.compute() for name, each in dataset.coords.items()})
        if zarr.__version__.startswith("2."):
            _lay_out_with_zarr_2(dataset, store)
        else:
            dataset.to_zarr(store, compute=False, consolidated=False)
        return
    for name, array in arrays.items():
        layout = {"shape": array.shape, "chunks": array.chunksize, "dtype": array.dtype, "fill_value": _fill_of(array)}
        zarr.create(store=str(store), path=name or None, **layout)


def _stored(store: Path, name: str) -> Any:
    import zarr

    return zarr.open_array(str(store / name), mode="r+")


def write_chunk(store: Path, mark: str, region: Region, names: list[str], *parts: NDArray[Any]) -> None:
    """The mark says whether the chunk has data, and so can show later whether the input is still the same."""
    for name, part in zip(names, parts, strict=True):
        _stored(store, name)[region] = part
    (store / _UNFINISHED / mark).write_text("data" if np.nan_to_num(parts[0]).any() else "none")


def _begin(results: Results, arrays: dict[str, Any], store: Path, record: dict[str, Any]) -> None:
    store.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=store.parent, prefix=f".{store.name}-") as scratch:
        _lay_out(results, arrays, draft := Path(scratch, "store"))
        (draft / _UNFINISHED).mkdir()
        (draft / _UNFINISHED / "job.json").write_text(json.dumps(record))
        draft.rename(store)


def _check_record(store: Path, record: dict[str, Any]) -> None:
    try:
        begun = json.loads((store / _UNFINISHED / "job.json").read_bytes())
        known = (begun["format"], begun["version"]) == (_FORMAT, _VERSION)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{store} exists, and is no unfinished job; remove it, or name a new Zarr store") from None
    except (ValueError, KeyError, TypeError):
        known = False
    if not known:
        raise InputError(f"the record in {store} is damaged or from a newer Lowland; name a new Zarr store")
    for key, what in ("model", "another model"), ("arrays", "data of another shape or other chunks"):
        if begun.get(key) != record[key]:
            raise InputError(f"{store} was begun with {what}; go on with the same, or name a new Zarr store")


def write_store(results: Results, store: Path, fingerprint: str, scheduler: Any) -> None:
    """Begins the store, or goes on with an unfinished one that was begun with the model of this `fingerprint`."""
    lazy = {name: each.data if _cubes.is_labelled_array(each) else each for name, each in results.items()}
    arrays = {name: each.rechunk(each.chunksize) for name, each in lazy.items()}  # Zarr's chunks are all of one size
    layout = {name: [list(each.shape), list(each.chunksize)] for name, each in arrays.items()}
    record = {"format": _FORMAT, "version": _VERSION, "model": fingerprint, "arrays": layout}
    if store.exists():
        _check_record(store, record)
    else:
        _begin(results, arrays, store, record)

    names, first = list(arrays), next(iter(arrays.values()))
    row_axes = min(each.ndim for each in arrays.values())
    regions = [region[:row_axes] for region in dask.array.core.slices_from_chunks(first.chunks)]
    # Results that come from one task share it only while their graphs are left as they are.
    parts = list(zip(*(each.to_delayed(optimize_graph=False).flat for each in arrays.values()), strict=True))
    marks = {file.name: file.read_text() for file in (store / _UNFINISHED).iterdir()}
    with_data = [number for number in range(len(regions)) if marks.get(str(number)) == "data"]
    # Dask's name for an array may change from one session to the next, so the data is recognised by its results.
    checked = with_data[:: max(1, len(with_data) - 1)][:_CHUNKS_CHECKED]
    for number, again in zip(checked, compute(*(parts[each][0] for each in checked), scheduler=scheduler), strict=True):
        if not np.array_equal(again, _stored(store, names[0])[regions[number]], equal_nan=True):
            raise InputError(f"{store} was begun with other data; go on with the same, or name a new Zarr store")
    tasks = [
        delayed(write_chunk)(store, str(number), region, names, *parts[number])
        for number, region in enumerate(regions)
        if marks.get(str(number)) not in ("data", "none")
    ]
    compute(*tasks, scheduler=scheduler)
    shutil.rmtree(store / _UNFINISHED)
