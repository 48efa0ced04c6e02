"""Objects that are known by what lies between them: sparse graphs of neighbours, and metrics of other libraries."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import NearestNeighbors

from ._core import InputError
from ._source import Source, column_names, is_too_large_to_fill, precision_of, source_of

# Up to this many rows all their distances are measured, which takes a second or so and lets the map be scored.
MOST_PAIRED_ROWS = 4000
# A method that needs all distances holds them several times over, in 2 GB for this many rows.
MOST_ROWS_FOR_ALL_PAIRS = 10_000


@dataclass(frozen=True)
class Graph:
    """Compressed rows, as the library takes them."""

    starts: NDArray[np.uint64]
    targets: NDArray[np.uint32]
    values: NDArray[np.float32]

    @classmethod
    def of(cls, matrix: Any, keep_diagonal: bool = False) -> "Graph":
        """The entries that a sparse matrix stores, zeros among them, with the least first in each row."""
        entries = sparse.csr_array(matrix)
        rows = np.repeat(np.arange(entries.shape[0]), np.diff(entries.indptr))
        kept = slice(None) if keep_diagonal else rows != entries.indices
        rows, columns, values = rows[kept], entries.indices[kept], entries.data[kept].astype(np.float32)
        if not np.all(np.isfinite(values) & (values >= -1e-6 * values.max(initial=0))):
            raise InputError("Negative values in data, NaN or inf: a sparse graph's entries must be positive or zero")
        order = np.lexsort((columns, values, rows))
        starts = np.searchsorted(rows, np.arange(entries.shape[0] + 1))
        return cls(starts.astype(np.uint64), columns[order].astype(np.uint32), np.maximum(values[order], 0))

    @property
    def count(self) -> int:
        return len(self.starts) - 1

    @property
    def parts(self) -> tuple[NDArray[np.uint64], NDArray[np.uint32], NDArray[np.float32]]:
        return self.starts, self.targets, self.values

    def links(self) -> Any:
        """A sparse matrix with a 1 for each entry."""
        parts = np.ones(len(self.targets)), self.targets.astype(np.int64), self.starts.astype(np.int64)
        return sparse.csr_array(parts, shape=(self.count, self.count))


def with_entries(columns: Any, values: Any, width: int | None = None) -> Any:
    """A sparse matrix, square by default, that stores these values of each row, zeros too. Column −1 is no entry."""
    columns, values = np.asarray(columns), np.asarray(values)
    width = width or len(values)
    if values.ndim != 2 or columns.shape != values.shape or columns.dtype.kind not in "iu" or columns.max() >= width:
        raise InputError("the neighbours must be two arrays of one shape: the numbers of rows, and their distances")
    known = columns >= 0
    starts = np.concatenate([[0], np.cumsum(known.sum(axis=1))])
    return sparse.csr_array((values[known], columns[known], starts), shape=(len(values), width))


def with_every_entry(values: NDArray[Any]) -> Any:
    return with_entries(np.broadcast_to(np.arange(values.shape[1]), values.shape), values, values.shape[1])


def is_partial(distances: Any) -> bool:
    """Whether these are a sparse square that lacks some pairs."""
    if not sparse.issparse(distances) or distances.ndim != 2 or distances.shape[0] != distances.shape[1]:
        return False
    entries = sparse.coo_array(distances)
    return bool(np.count_nonzero(entries.row != entries.col) < distances.shape[0] * (distances.shape[0] - 1))


def search_among(rows: Any, metric: Any, parameters: dict[str, Any]) -> NearestNeighbors:
    others = {name: value for name, value in parameters.items() if name != "p"}
    return NearestNeighbors(metric=metric, p=parameters.get("p", 2), metric_params=others or None, n_jobs=-1).fit(rows)


@dataclass(frozen=True)
class Table:
    """Rows held whole, for another library to compare."""

    values: Any  # an array or a sparse matrix, of the usable rows alone
    usable: NDArray[np.bool_]
    columns: NDArray[np.intp]  # of the input, that are compared
    width: int
    names: list[str]
    source: Source | None

    @classmethod
    def of(cls, X: Any, kind: str, nodata: float | None, columns: NDArray[np.intp] | None = None) -> "Table":
        if is_too_large_to_fill(X):
            values = sparse.csr_matrix(X, dtype=precision_of(X))
            return cls(values, np.ones(X.shape[0], bool), np.arange(X.shape[1]), X.shape[1], [], None)
        source = source_of(X, kind, nodata)
        schema = source.rows.schema
        values = source.rows.take(np.arange(source.rows.count, dtype=np.int64))
        if columns is None:
            dead = [*schema["bad_columns"], *schema["skipped_columns"]]
            columns = np.setdiff1d(np.flatnonzero(np.isfinite(values).any(axis=0)), dead)
        values = values[:, columns[columns < schema["columns"]]].astype(precision_of(X), order="C")
        usable = np.isfinite(values).all(axis=1) & (values.shape[1] > 0)
        return cls(values[usable], usable, columns, schema["columns"], column_names(X), source)

    def spread(self, places: NDArray[Any]) -> Any:
        """The places of the usable rows, in the shape of the input."""
        whole = np.full((len(self.usable), places.shape[1]), np.nan, places.dtype)
        whole[self.usable] = places
        return self.source.shaped(whole) if self.source else whole


@dataclass(frozen=True)
class Measure:
    """A metric that scikit-learn works out, and the fitted rows that others are measured against."""

    metric: Any
    parameters: dict[str, Any]
    rows: Any
    columns: NDArray[np.intp]

    @classmethod
    def among(cls, metric: Any, parameters: dict[str, Any], rows: Any, columns: NDArray[np.intp]) -> "Measure":
        """Two metrics learn from the rows, and must not learn again from new ones."""
        parameters = dict(parameters)
        if metric == "mahalanobis" and "VI" not in parameters:
            covariance = parameters.pop("V") if "V" in parameters else np.cov(rows.T)
            parameters["VI"] = np.linalg.pinv(np.atleast_2d(covariance))
        elif metric == "seuclidean" and "V" not in parameters:
            parameters["V"] = np.var(rows, axis=0, ddof=1)
        return cls(metric, parameters, rows, columns)

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError) as error:
            raise InputError(f"metric={self.metric!r} cannot be worked out: {error}") from error

    def distances(self, others: Any = None) -> NDArray[np.float64]:
        with self._blamed():
            pair = (self.rows, None) if others is None else (others, self.rows)
            found: NDArray[np.float64] = pairwise_distances(*pair, metric=self.metric, **self.parameters)
        if others is None:
            np.fill_diagonal(found, 0)
        if not np.isfinite(found).all() or found.min() < -1e-6 * found.max():
            worst = found.min() if np.isfinite(found).all() else np.nan
            raise InputError(f"All distances must be finite and not negative, and the metric given returns {worst}")
        return found

    def graph(self, count: int, radius: float | None, others: Any = None) -> Graph:
        """The `count` nearest fitted rows of each, and all those within the `radius`."""
        with self._blamed():
            search = search_among(self.rows, self.metric, self.parameters)
            if radius is not None:
                count = max(count, max(map(len, search.radius_neighbors(others, radius, return_distance=False))))
            found = search.kneighbors_graph(others, min(count, self.rows.shape[0] - 1), mode="distance")
        return Graph.of(found, keep_diagonal=True)
