"""The fit on a sample in which every row that has data is equally likely, however the rows are split up."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dask.array
import numpy as np
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import NDArray

from .. import _core, _cubes
from .._core import InputError
from .._estimator import Estimator, Fitted
from .._files import Files
from .._source import Source, array_schema
from .._table import METHODS, traits_of
from ._chunks import Chunked, chunked, rows_of_chunk
from ._labelled import Numbers, Picks, labels_of, merge, pick, pick_in_chunk
from ._scenes import open_scene, scenes_in
from ._scheduler import connected

Found = tuple[Numbers, NDArray[np.float64]]  # the numbers and the values of the rows that have data

_MOST_DRAWS = 50_000_000
_ROWS_READ_AT_ONCE = 8192
# The most of a sample that is chosen for its labels: little where they only score the map, so as not to tilt it.
_SCORING_SHARE, _LEARNING_SHARE = 0.05, 0.5


@dataclass(frozen=True)
class _Population:
    size: int
    schema: "_core.Schema"
    tasks: Callable[[Numbers], list[Any]]  # which find these rows, given in rising order
    warnings: list[str]
    picking: Callable[[int, int], list[Any]] | None  # tasks that pick so many labelled rows, with this seed


def _find(rows: _core.Rows, local: Numbers, numbers: Numbers) -> Found:
    parts = []
    for first in range(0, len(local), _ROWS_READ_AT_ONCE):
        values = rows.take(local[first : first + _ROWS_READ_AT_ONCE])
        has_data = np.isfinite(values).any(axis=1)
        parts.append((numbers[first : first + _ROWS_READ_AT_ONCE][has_data], values[has_data]))
    return _joined(parts)


def _joined(parts: Any) -> Found:
    numbers, values = zip(*parts, strict=True)
    return np.concatenate(numbers), np.concatenate(values)


def sample_chunk(chunk: NDArray[Any], nodata: float | None, local: Numbers, numbers: Numbers) -> Found:
    return _find(rows_of_chunk(chunk, nodata), local, numbers)


def sample_scene(scene: Files, schema: "_core.Schema", local: Numbers, numbers: Numbers) -> Found:
    return _find(open_scene(scene, schema).rows, local, numbers)


def pick_in_scene(scene: Files, first: int, most: int, seed: int) -> Picks:
    opened = open_scene(scene, None)
    return pick((opened.classes, opened.class_names), first + np.arange(len(opened.classes)), most, seed)


def survey_scene(scene: Files) -> tuple[int, "_core.Schema", list[str]]:
    opened = open_scene(scene, None)
    return opened.rows.count, opened.rows.schema, opened.warnings


def _groups(keys: Numbers) -> list[tuple[int, Numbers]]:
    """Each key, with the places where it stands."""
    order = np.argsort(keys, kind="stable")
    distinct, firsts = np.unique(keys[order], return_index=True)
    return list(zip(distinct.tolist(), np.split(order, firsts[1:]), strict=True))


def _label_array(source: Chunked, labels: Any) -> Any:
    shape = source.array.shape[:-1]
    if _cubes.is_labelled_array(labels):
        axes = None if source.cube is None else _cubes.Axes.of_rows(source.cube, len(shape))
        labels = (axes.arrange(labels) if axes else _cubes.label_values(labels)).data
    array = (
        labels
        if isinstance(labels, dask.array.Array)
        else dask.array.from_array(np.asanyarray(labels), 2048 if len(shape) > 1 else 2**22)
    )
    if array.shape != shape:
        raise InputError(f"the labels have the shape {array.shape}; give one for each row, in the shape {shape}")
    return array


def _array_population(source: Chunked, labels: Any, spectral: bool) -> _Population:
    shape, sizes = source.array.shape[:-1], source.array.chunks[:-1]
    edges = [np.cumsum((0, *along)) for along in sizes]
    chunks = source.array.to_delayed()[..., 0]

    def tasks(numbers: Numbers) -> list[Any]:
        places = np.unravel_index(numbers, shape)
        cells = [np.searchsorted(edge, place, "right") - 1 for edge, place in zip(edges, places, strict=True)]
        local = np.zeros_like(numbers)
        for edge, place, cell in zip(edges, places, cells, strict=True):
            local = local * np.diff(edge)[cell] + place - edge[cell]
        groups = _groups(np.ravel_multi_index(cells, chunks.shape))
        return [delayed(sample_chunk)(chunks.flat[key], source.nodata, local[at], numbers[at]) for key, at in groups]

    def picking(most: int, seed: int) -> list[Any]:
        array = _label_array(source, labels)
        corners = itertools.product(*(np.cumsum((0, *along[:-1])).tolist() for along in array.chunks))
        pairs = zip(array.to_delayed().flat, corners, strict=True)
        return [delayed(pick_in_chunk)(chunk, corner, shape, most, seed) for chunk, corner in pairs]

    schema = array_schema(source.array.shape[-3:], "auto", source.names)
    if source.cube is not None and spectral:
        schema["wavelengths"] = _cubes.wavelengths_of(source.cube)
    return _Population(math.prod(shape), schema, tasks, [], None if labels is None else picking)


def _scene_population(scenes: list[Files], scheduler: Any) -> _Population:
    surveys = compute(*(delayed(survey_scene)(delayed(scene, traverse=False)) for scene in scenes), scheduler=scheduler)
    counts, schemas, warnings = zip(*surveys, strict=True)
    schema = schemas[0]
    for scene, own in zip(scenes, schemas, strict=True):
        if (own["columns"], own["wavelengths"]) != (schema["columns"], schema["wavelengths"]):
            open_scene(scene, schema)  # refuses it, unless the wavelengths are close
    for flags in ("bad_columns", "skipped_columns"):
        schema[flags] = sorted({column for own in schemas for column in own[flags]})
    edges = np.cumsum((0, *counts))

    def tasks(numbers: Numbers) -> list[Any]:
        return [
            delayed(sample_scene)(delayed(scenes[key], traverse=False), schema, numbers[at] - edges[key], numbers[at])
            for key, at in _groups(np.searchsorted(edges, numbers, "right") - 1)
        ]

    labelled = [(scene, int(first)) for scene, first in zip(scenes, edges, strict=False) if "labels" in scene._options]

    def picking(most: int, seed: int) -> list[Any]:
        return [delayed(pick_in_scene)(delayed(scene, traverse=False), first, most, seed) for scene, first in labelled]

    said = list(dict.fromkeys(each for own in warnings for each in own))
    return _Population(int(edges[-1]), schema, tasks, said, picking if labelled else None)


def _draw(population: _Population, wanted: int, seed: int, scheduler: Any) -> Found:
    """Draws among all rows, and again in greater number while too few have data. Returns rows in the input's order."""
    random = np.random.default_rng(seed)
    most = min(population.size, max(_MOST_DRAWS, wanted))
    draws = min(most, 2 * wanted)
    while True:
        drawn = np.sort(random.choice(population.size, draws, replace=False, shuffle=False))
        numbers, values = _joined(compute(*population.tasks(drawn), scheduler=scheduler))
        if len(numbers) >= wanted or draws == most:
            break
        draws = min(most, math.ceil(1.25 * draws * wanted / max(len(numbers), 10)) + 1)
    if len(numbers) == 0:
        raise InputError(f"none of the {draws} rows that were drawn has a value; check the data and nodata")
    kept = np.sort(random.choice(len(numbers), min(wanted, len(numbers)), replace=False))
    order = np.argsort(numbers)[kept]
    return numbers[order], values[order]


def _with_labelled(
    population: _Population, drawn: Found, share: float, seed: int, scheduler: Any
) -> tuple[NDArray[np.float64], Any]:
    """The sample's rows and their labels, once labelled rows have taken the places of some others."""
    if population.picking is None:
        return drawn[1], None
    size = len(drawn[0])
    most = size if size == population.size else max(int(share * size), 2)
    picks = merge(compute(*population.picking(most, seed), scheduler=scheduler), most, seed)
    if not picks:
        raise InputError("no row has a label")
    chosen = _joined(compute(*population.tasks(np.sort(np.concatenate([*picks.values()]))), scheduler=scheduler))
    others = np.flatnonzero(~np.isin(drawn[0], chosen[0]))
    kept = np.random.default_rng(seed).permutation(others)[: max(size - len(chosen[0]), 0)]
    numbers, values = _joined([chosen, (drawn[0][kept], drawn[1][kept])])
    order = np.argsort(numbers)
    return values[order], labels_of(numbers[order], picks)


def _kernel_without_positions(estimator: Estimator, method: str) -> dict[str, Any]:
    option = METHODS[method].options.get("kernel")
    if option and estimator.kernel == "bilateral":
        raise InputError("kernel='bilateral' needs one whole scene, and a sample has no positions; leave it out")
    if option and traits_of(method).spatial_on_scenes and estimator.kernel in ("auto", None):
        return {"kernel": next(word for word in option.words if word not in ("auto", "bilateral"))}
    return {}


def fit(estimator: Fitted, data: Any, *, labels: Any = None, scheduler: Any = None) -> Fitted:
    """Fits `estimator` on `fit_rows` rows, drawn by the workers from all of `data`. The fit itself runs here.

    `embedding_`, `diagnostics_` and `report_` then describe the sample.

    `labels` has a class for each row of an array; a scene file's are given as `lowland.read(path, labels=...)`. Some
    labelled rows of every class join the sample: up to half of it for an estimator that learns from them, and up to
    5% for one that they only score.
    """
    if estimator._takes_distances() or estimator.kind not in ("auto", "scene", "table"):
        raise InputError("lowland.cluster maps pixels and table rows; use the estimator's fit for images and distances")
    method, settings = estimator._settings(1)
    fixed = _kernel_without_positions(estimator, method)
    wanted = settings.get("fit-rows", METHODS[method].options["fit_rows"].default)
    seed = settings.get("seed", 0)
    if isinstance(wanted, str) or wanted < 2:
        raise InputError(f"fit_rows must be the size of the sample, 2 or more, not {estimator.fit_rows!r}")
    if isinstance(seed, str) or seed < 0:
        raise InputError(f"random_state must be a whole number of 0 or more, not {estimator.random_state!r}")

    scenes = scenes_in(data, estimator.nodata)
    if scenes and labels is not None:
        raise InputError("labels is for an array; give each scene its own, as lowland.read(path, labels=...)")
    learns = estimator.__sklearn_tags__().target_tags.required
    with connected(scheduler) as place:
        if scenes:
            population = _scene_population(scenes, place)
        else:
            population = _array_population(chunked(data, estimator.nodata), labels, estimator.prepare != "none")
        if learns and population.picking is None:
            raise InputError(f"{type(estimator).__name__} needs labels; give labels=, or read the scenes with theirs")
        drawn = _draw(population, int(wanted), int(seed), place)
        sample, classes = _with_labelled(
            population, drawn, _LEARNING_SHARE if learns else _SCORING_SHARE, int(seed), place
        )

    # As a scene one pixel wide, the sample gives a model that checks the wavelengths of later scenes.
    rows = _core.array_rows(
        sample[:, None] if population.schema["kind"] == "scene" else sample, population.schema, None
    )
    note = f"Fitted on {len(sample)} rows, drawn at random from those of {population.size} that have data."
    if classes is not None:
        note += f" {sum(each is not None for each in classes)} of them were chosen for their labels."
    estimator._fit(Source(rows, None, [note], population.warnings), classes, **fixed)
    estimator.embedding_ = estimator.embedding_.reshape(len(sample), -1)
    estimator.diagnostics_ = {key: values.ravel() for key, values in estimator.diagnostics_.items()}
    return estimator
