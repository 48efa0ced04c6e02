"""The spectral estimators that stand in for those of sklearn.manifold, with its parameters and defaults."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.metrics import pairwise_distances
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import KernelCenterer
from sklearn.utils.validation import check_array, check_is_fitted

from . import _core
from ._core import InputError
from ._estimator import Estimator, Fitted, Guidance
from ._pairs import Graph, Table, search_among
from ._parameters import grant, number, settle, take
from ._report import Report, warn
from ._signature import with_options
from ._source import positions_of
from ._wording import reworded_errors

LLE_METHODS = {"standard": "lle", "modified": "modified-lle", "hessian": "hessian-lle", "ltsa": "ltsa"}
SOLVERS = (None, "auto", "arpack", "sparse", "dense", "lobpcg", "amg")
_MOST_SPECTRAL_NEIGHBORS = 1000
_ENDLESS_RADIUS = 1e300  # options are finite


class DisconnectedGraph(InputError, RuntimeError):
    """It is a RuntimeError too, which is what callers of scikit-learn catch."""


def _translate_search(parameters: dict[str, Any]) -> None:
    """The three algorithms all find the true neighbours."""
    if take(parameters, "neighbors_algorithm", ("auto", "brute", "kd_tree", "ball_tree")) != "auto":
        settle(parameters, "search", "exact", "neighbors_algorithm")


def _translate_eigensolver(parameters: dict[str, Any]) -> None:
    solver = take(parameters, "eigen_solver", SOLVERS)
    parameters["eigen_solver"] = {"arpack": "sparse", "lobpcg": "auto", "amg": "auto"}.get(solver, solver)


def modes_of_affinities(
    affinities: Any, count: int, by_degree: bool, threads: int
) -> tuple[NDArray[np.float64], Report]:
    """The smoothest functions on the graph after the constant one, each of variance 1."""
    matrix = check_array(affinities, accept_sparse="csr", ensure_min_samples=2, input_name="the affinities")
    size = matrix.shape[0]
    if matrix.shape[1] != size:
        raise InputError(f"the affinities must be a square matrix, and these are {size} × {matrix.shape[1]}")
    entries = sparse.csr_array(matrix, dtype=np.float64)
    largest = abs(entries).max() or 1.0
    warnings = []
    if abs(entries - entries.T).max() > 1e-6 * largest:
        warnings.append("The affinities are not symmetric. The mean of each pair was used.")
    entries = (entries / largest).astype(np.float32)
    entries.eliminate_zeros()
    with reworded_errors():
        modes, values, residual, groups = _core.affinity_modes(Graph.of(entries).parts, count, by_degree, threads)
    if groups > 1:
        warnings.append(
            f"The graph is not fully connected: no affinity joins its {groups} groups, so the first {groups - 1} "
            "coordinates only tell them apart."
        )
    figures = {f"eigenvalue_{place + 1}": value for place, value in enumerate(values)} | {"residual": residual}
    fields = {"method": "laplacian", "rows": size, "mapped_rows": size, "quality": {}, "verdict": ""}
    notes = ["The map was made from affinities alone, and so is not scored."]
    fit = {key: {"value": value} for key, value in figures.items()}
    warn(warnings)
    return modes, Report(fields | {"fit": fit, "notes": notes, "warnings": warnings})


def total_affinity(affinities: Any) -> float:
    """The sum of all degrees, which leave out the diagonal."""
    matrix = sparse.csr_array(affinities, dtype=np.float64)
    return float((matrix - sparse.dia_array((matrix.diagonal()[None], [0]), matrix.shape)).sum())


@with_options(*LLE_METHODS.values())
class LocallyLinearEmbedding(Estimator):
    """Each coordinate has variance 1. Those of `lowland.manifold.LocallyLinearEmbedding` have scikit-learn's norm of 1.

    Parameters
    ----------
    method : {'standard', 'modified', 'hessian', 'ltsa'}
        The rule for one neighbourhood. The last three distort a smooth sheet less, and need more neighbours.
    eigen_solver : {'auto', 'arpack', 'sparse', 'dense'}
        'arpack' and 'sparse' factorise once and iterate on the inverse. 'auto' is 'dense' for up to 200 rows.
    tol : float
        The accuracy asked of the eigenvectors. They are always found to full accuracy.
    max_iter : int
        A limit for scikit-learn's solver. Lowland's runs until it has converged.
    hessian_tol : float
        A guard against rounding in scikit-learn's local Hessians, which Lowland's do not need.
    modified_tol : float
        The same for the reflections of the modified method.
    neighbors_algorithm : {'auto', 'brute', 'kd_tree', 'ball_tree'}
        Any but 'auto' asks for the exact neighbours, however many rows there are.

    Attributes
    ----------
    reconstruction_error_ : float
        The sum of the eigenvalues, which is the cost of the map at norm 1.
    """

    reconstruction_error_: float

    def __init__(
        self,
        *,
        n_neighbors: int | str | None = 5,
        n_components: int = 2,
        reg: float = 1e-3,
        eigen_solver: str = "auto",
        tol: float = 1e-6,
        max_iter: int = 100,
        method: str = "standard",
        hessian_tol: float = 1e-4,
        modified_tol: float = 1e-12,
        neighbors_algorithm: str = "auto",
        random_state: Any = None,
        n_jobs: int | None = None,
        **options: Any,
    ) -> None: ...

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        grant(parameters, "tol", "max_iter", "hessian_tol", "modified_tol")
        _translate_search(parameters)
        _translate_eigensolver(parameters)
        return LLE_METHODS[take(parameters, "method", tuple(LLE_METHODS))]

    def _parameters_for(self, method: str, parameters: dict[str, Any]) -> dict[str, Any]:
        return parameters | {"method": next(name for name, ours in LLE_METHODS.items() if ours == method)}

    def _describe(self, measures: dict[str, float]) -> None:
        self.reconstruction_error_ = sum(value for key, value in measures.items() if key.startswith("eigenvalue_"))


@with_options("isomap")
class Isomap(Estimator):
    """With `metric="precomputed"`, X may be a sparse graph of neighbours.

    Parameters
    ----------
    radius : float or None
        Link all rows within this distance, which may be infinite. `n_neighbors` must then be None.
    eigen_solver : {'auto', 'arpack', 'dense'}
        All give the same map, which Lowland finds by Lanczos iteration.
    tol : float
        The accuracy asked of the eigenvectors. They are always found to full accuracy.
    max_iter : int or None
        A limit for scikit-learn's solver. Lowland's runs until it has converged.
    path_method : {'auto', 'D', 'FW'}
        Any but 'auto' asks for the paths between all rows, and so for no landmarks.
    neighbors_algorithm : {'auto', 'brute', 'kd_tree', 'ball_tree'}
        Any but 'auto' asks for the exact neighbours, however many rows there are.
    p : float
        The power of `metric="minkowski"`: 1 is the Manhattan distance, and 2 the Euclidean.
    """

    _takes_graphs = True

    def __init__(
        self,
        *,
        n_neighbors: int | str | None = 5,
        radius: float | None = None,
        n_components: int = 2,
        eigen_solver: str = "auto",
        tol: float = 0,
        max_iter: int | None = None,
        path_method: str = "auto",
        neighbors_algorithm: str = "auto",
        n_jobs: int | None = None,
        metric: Any = "minkowski",
        p: float = 2,
        metric_params: dict[str, Any] | None = None,
        **options: Any,
    ) -> None: ...

    @property
    def dist_matrix_(self) -> NDArray[Any]:
        """The lengths of the shortest paths between the rows of the fit. They are found anew each time."""
        check_is_fitted(self)
        rows = self._model.fitted_rows()
        with reworded_errors():
            paths = _core.geodesics(self._model, self._graph.parts if self._graph else None)
        return paths[np.ix_(rows, rows)].astype(self.embedding_.dtype, copy=False)

    @property
    def nbrs_(self) -> NearestNeighbors:
        """scikit-learn's search among the rows of the fit. It is made anew each time."""
        rows, metric, parameters = self._fitted_input()
        count = int(self._model.settings.get("neighbors", 1))
        return search_among(rows, metric, parameters).set_params(n_neighbors=count, radius=self.radius)

    def reconstruction_error(self) -> np.float32:
        """The norm of what the map misses of the centred kernel −D²/2, over the rows. It has single precision."""
        paths = self.dist_matrix_.astype(np.float64)
        on_map = pairwise_distances(self._model.unrounded_coordinates()[self._model.fitted_rows()])
        return np.float32(np.linalg.norm(KernelCenterer().fit_transform((on_map**2 - paths**2) / 2)) / len(paths))

    def _metric(self, rows: int) -> tuple[Any, dict[str, Any]]:
        metric, parameters = super()._metric(rows)
        if isinstance(metric, str) and metric == "minkowski":
            parameters.setdefault("p", self.p if self.p == np.inf else number("p", self.p, above=True))
        return metric, parameters

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        take(parameters, "eigen_solver", ("auto", "arpack", "dense"))
        grant(parameters, "tol", "max_iter")
        del parameters["p"]
        if parameters["radius"] not in (None, "none") and parameters["n_neighbors"] is not None:
            raise InputError("Both n_neighbors and radius are provided; give n_neighbors=None to link by the radius")
        if parameters["radius"] == np.inf:
            parameters["radius"] = _ENDLESS_RADIUS
        if take(parameters, "path_method", ("auto", "D", "FW")) != "auto":
            settle(parameters, "landmarks", "all", "path_method")  # both give the shortest paths between all rows
        _translate_search(parameters)
        return self._method

    def _fit_graph(self: Fitted, graph: Graph, labels: Any, guidance: Guidance) -> Fitted:
        if (groups := connected_components(graph.links(), directed=False)[0]) > 1:
            raise DisconnectedGraph(
                f"the number of connected components in the sparse graph is {groups}, and it holds no distance between "
                "them; give more neighbours, or all distances"
            )
        return Estimator._fit_graph(self, graph, labels, guidance)


@with_options("laplacian")
class SpectralEmbedding(Estimator):
    """Each coordinate has variance 1. Those of `lowland.manifold.SpectralEmbedding` have scikit-learn's scale.

    Parameters
    ----------
    affinity : str or callable
        'nearest_neighbors' links each row to its nearest, and 'precomputed_nearest_neighbors' finds those in a dense or
        sparse matrix of distances. 'rbf' weighs every pair by exp(−gamma d²), 'precomputed' takes X as the weights, and
        a function makes them from X. Only a map of nearest neighbours can place new rows.
    gamma : float or None
        For 'rbf'. None is 1 / n_features.
    eigen_solver : {'arpack', 'lobpcg', 'amg', 'sparse', 'dense'} or None
        All give the same map. 'dense' is the slow twin of the others.
    eigen_tol : float or 'auto'
        The accuracy asked of the eigenvectors. They are always found to full accuracy.
    n_neighbors : int, 'auto' or None
        The rows of a neighbourhood, counting the row itself. None is a tenth of the rows, and at most 1,000.

    Attributes
    ----------
    n_neighbors_ : int
        The number that was used.
    """

    _takes_graphs = True
    _affinities: Any = None

    def __init__(
        self,
        n_components: int = 2,
        *,
        affinity: Any = "nearest_neighbors",
        gamma: float | None = None,
        random_state: Any = None,
        eigen_solver: str | None = None,
        eigen_tol: float | str = "auto",
        n_neighbors: int | str | None = None,
        n_jobs: int | None = None,
        **options: Any,
    ) -> None: ...

    @property
    def affinity_matrix_(self) -> Any:
        """The weights between the rows of the fit. For nearest neighbours they are sparse, and found anew each time."""
        check_is_fitted(self)
        if self._affinities is not None:
            return self._affinities
        if self._model.settings.get("kernel", "binary") != "binary":
            raise AttributeError("affinity_matrix_ is there only with kernel='binary'")
        links = Graph(*_core.links(self._model, self._graph.parts if self._graph else None)).links()
        rows = self._model.fitted_rows()
        weights = ((links + links.T) / 2 + sparse.identity(links.shape[0])).tocsr()[rows][:, rows]
        return sparse.csr_matrix(weights, dtype=self.embedding_.dtype)

    def transform(self, X: Any) -> Any:
        """Places new rows on a map of nearest neighbours."""
        if self._affinities is not None:
            raise InputError("a map of affinities cannot place new rows; use affinity='nearest_neighbors'")
        return super().transform(X)

    def _takes_distances(self) -> bool:
        return self.affinity == "precomputed_nearest_neighbors" or super()._takes_distances()

    def _fit_any(self: Fitted, X: Any, labels: Any, **guidance: Any) -> Fitted:
        if not callable(self.affinity) and self.affinity not in ("rbf", "precomputed"):
            self._affinities = None
            return Estimator._fit_any(self, X, labels, **guidance)
        _, settings = self._settings(1)
        if extra := settings.keys() - {"dims", "seed", "neighbors", "eigensolver", "quality"}:
            raise InputError(f"{min(extra).replace('-', '_')} goes only with affinity='nearest_neighbors'")
        table, gamma = None if self.affinity == "precomputed" else Table.of(X, self.kind, self.nodata), None
        if table is None:
            affinities = check_array(X, accept_sparse="csr", input_name="the affinities")
        elif callable(self.affinity):
            affinities = self.affinity(table.values)
        else:
            gamma = 1 / len(table.columns) if self.gamma is None else number("gamma", self.gamma)
            affinities = rbf_kernel(table.values, gamma=gamma)
        count = int(number("n_components", self.n_components, 1, whole=True))
        modes, report = modes_of_affinities(affinities, count, True, self._threads())
        if labels is not None or (table and not table.usable.all()):
            warn(["A map of affinities leaves out the rows that have missing values, and is not scored by labels."])
        self._forget()
        places = self._affinity_places(modes, affinities)
        self._affinities, self.report_, self.diagnostics_ = affinities.astype(places.dtype, copy=False), report, {}
        self.embedding_ = table.spread(places) if table else places
        self._n_features_out, self.n_features_in_ = count, table.width if table else len(places)
        if gamma is not None:
            self.gamma_ = gamma
        return self

    def _affinity_places(self, modes: NDArray[np.float64], affinities: Any) -> NDArray[Any]:
        return positions_of(modes)

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        if callable(parameters["affinity"]):
            parameters["affinity"] = "precomputed"
        take(parameters, "affinity", ("nearest_neighbors", "precomputed_nearest_neighbors", "rbf", "precomputed"))
        grant(parameters, "gamma", "eigen_tol")
        _translate_eigensolver(parameters)
        count = parameters["n_neighbors"]
        if count is None and parameters["radius"] in (None, "none"):
            count = min(max(rows // 10, 2), _MOST_SPECTRAL_NEIGHBORS)
        if isinstance(count, numbers.Integral):
            if not 2 <= int(count) <= _MOST_SPECTRAL_NEIGHBORS + 1:
                raise InputError(f"n_neighbors counts the row itself, and must be from 2 to 1001, not {count}")
            parameters["n_neighbors"] = int(count) - 1
        return self._method

    def _parameters_for(self, method: str, parameters: dict[str, Any]) -> dict[str, Any]:
        count = parameters["n_neighbors"]
        return parameters | {"n_neighbors": count + 1 if isinstance(count, int) else count}

    def _describe(self, measures: dict[str, float]) -> None:
        if "neighbors" in self._model.settings:
            self.n_neighbors_ = int(self._model.settings["neighbors"]) + 1

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise |= self.affinity == "precomputed"
        return tags
