"""The compiled part, which is private. Its source is in python/binding."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray
from typing_extensions import NotRequired

_Floats: TypeAlias = NDArray[np.float32]
_Doubles: TypeAlias = NDArray[np.float64]
_Settings: TypeAlias = Mapping[str, float | str]
_Spectra: TypeAlias = str | tuple[list[str], _Doubles]
_Labels: TypeAlias = tuple[NDArray[np.int32], list[str]]
_Classes: TypeAlias = tuple[NDArray[np.int32], _Floats, str]
_Graph: TypeAlias = tuple[NDArray[np.uint64], NDArray[np.uint32], _Floats]
_Fit: TypeAlias = tuple[Model, _Floats, str, dict[str, _Floats]]

version: str

class InputError(ValueError): ...

class Schema(TypedDict):
    kind: str
    columns: int
    column_names: list[str]
    wavelengths: list[float]
    bad_columns: list[int]
    skipped_columns: list[int]
    image_shape: list[int]
    band_widths: NotRequired[list[float]]
    reading_rules: NotRequired[int]
    readings: NotRequired[list[tuple[str, float, bool, bool]]]
    nodata: NotRequired[float]
    keeps_zeros: NotRequired[bool]

class Rows:
    schema: Schema
    count: int
    grid: tuple[int, int]
    def take(self, rows: NDArray[np.int64], /) -> _Doubles: ...

class Input:
    rows: Rows
    classes: NDArray[np.int32]
    class_names: list[str]
    scenes: list[tuple[str, int, int, int]]
    description: str
    notes: list[str]
    warnings: list[str]

class Model:
    method: str
    settings: dict[str, float | str]
    dims: int
    schema: Schema
    grid: tuple[int, int]
    margin: int
    def sampled_coordinates(self) -> _Floats: ...
    def unrounded_coordinates(self) -> _Doubles: ...
    def fitted_rows(self) -> NDArray[np.uint32]: ...
    def sampled_input(self) -> _Doubles: ...
    def linear_view(self) -> tuple[_Doubles, _Doubles, _Doubles, float, float] | None: ...
    def prepared_columns(self) -> list[int]: ...
    def prepare(self, rows: Rows, threads: int, /) -> _Floats: ...
    def far_columns_warning(self, rows: Rows, /) -> str: ...
    def apply(self, rows: Rows, settings: _Settings, threads: int, /) -> _Floats: ...
    def invert(self, positions: _Floats, settings: _Settings, threads: int, /) -> tuple[_Doubles, int]: ...
    def save(self, file: str, /) -> None: ...
    def __getstate__(self) -> tuple[str, dict[str, NDArray[Any]]]: ...

class Classifier:
    model: Model
    method: str
    names: list[str]
    numbers: list[int]
    margin: int
    def apply(self, rows: Rows, threads: int, /) -> _Classes: ...
    def save(self, folder: str, /) -> None: ...
    def __getstate__(self) -> tuple[Model, tuple[str, dict[str, NDArray[Any]]]]: ...

class Coloring: ...

class Drawing:
    width: float
    def png(self) -> bytes: ...
    def svg(self) -> str: ...

class Search:
    def explore(self, positions: _Floats, threads: int, /) -> None: ...
    def around_best(self, count: int, /) -> _Floats: ...
    def minima(self) -> tuple[_Doubles, _Doubles, _Floats, NDArray[np.int64]]: ...
    def last_effort(self) -> tuple[int, int, str]: ...

def methods() -> str: ...
def method_traits(name: str) -> dict[str, Any]: ...
def read_options() -> str: ...
def array_rows(array: NDArray[Any], schema: Schema, nodata: float | None) -> Rows: ...
def read(paths: Sequence[str], options: _Settings, to_follow: Schema | None) -> Input: ...
def place_scene(model: Model, scene: Input, file: str, settings: _Settings, threads: int, /) -> None: ...
def write_run(
    folder: str,
    paths: Sequence[str],
    options: _Settings,
    model: Model,
    coordinates: _Floats,
    report: str,
    diagnostics: Sequence[tuple[str, _Floats]],
    /,
) -> None: ...
def embed_run(
    paths: Sequence[str],
    reading: _Settings,
    method: str,
    settings: _Settings,
    folder: str,
    force: bool,
    figures: bool,
    threads: int,
    /,
) -> None: ...
def classify_run(run: str, settings: _Settings, folder: str, figures: bool, threads: int, /) -> None: ...
def classify_files(classes: str, paths: Sequence[str], reading: _Settings, folder: str, threads: int, /) -> None: ...
def classes(values: Sequence[float | str | None], of_scene: bool, /) -> _Labels: ...
def load(path: str, /) -> Model: ...
def fit(
    rows: Rows,
    method: str,
    settings: _Settings,
    labels: _Labels | None,
    controls: tuple[list[int], _Floats] | None,
    guidance: dict[str, Any],
    threads: int,
    on_stage: Callable[[str], None] | None,
) -> _Fit: ...
def fit_graph(
    graph: _Graph,
    method: str,
    settings: _Settings,
    guidance: dict[str, Any],
    threads: int,
    on_stage: Callable[[str], None] | None,
) -> _Fit: ...
def place_on_graph(model: Model, fitted: _Graph, fresh: _Graph, threads: int, /) -> _Floats: ...
def links(model: Model, graph: _Graph | None) -> _Graph: ...
def geodesics(model: Model, graph: _Graph | None) -> _Floats: ...
def check_distances(matrix: _Doubles, among_themselves: bool, /) -> tuple[_Doubles, list[str]]: ...
def majorize(
    distances: _Doubles,
    weights: _Floats | None,
    start: _Doubles,
    ordinal: bool,
    iterations: int,
    tolerance: float,
    threads: int,
) -> tuple[_Doubles, float, float, int, float]: ...
def affinity_modes(
    graph: _Graph, dims: int, by_degree: bool, threads: int, /
) -> tuple[_Doubles, list[float], float, int]: ...
def trustworthiness(data: _Floats, by_distances: bool, places: _Floats, neighbors: int, threads: int, /) -> float: ...
def class_options() -> str: ...
def classify(
    model: Model, rows: Rows, labels: _Labels | None, settings: _Settings, threads: int
) -> tuple[Classifier, _Classes]: ...
def load_classifier(path: str, /) -> Classifier | None: ...
def open_run(folder: str, /) -> tuple[Model, Input]: ...
def match(
    rows: Rows, library: _Spectra, wavelengths: list[float], count: int, threads: int, /
) -> tuple[_Floats, list[str], list[str], float, list[str]]: ...
def similarity(
    model: Model, rows: Rows, marked: list[int], given: _Spectra | None, threads: int
) -> tuple[_Floats, list[str]]: ...
def score(
    rows: Rows, coordinates: _Floats, labels: _Labels | None, settings: _Settings, neighbors: int, threads: int
) -> str: ...
def coloring(coordinates: _Floats, labels: _Labels | None, values: _Floats | None, model: Model | None) -> Coloring: ...
def plot_map(coordinates: _Floats, coloring: Coloring, title: str, on_sphere: bool, images: Rows | None) -> Drawing: ...
def plot_scene(coordinates: _Floats, coloring: Coloring, title: str, grid: tuple[int, int], /) -> Drawing: ...
def search(
    function: Callable[[_Doubles], list[float] | str | None],
    names: list[str],
    ranges: list[tuple[float, float]],
    residuals: bool,
    starts: int,
    evaluations: int,
    seed: int,
    threads: int,
    /,
) -> Search: ...
