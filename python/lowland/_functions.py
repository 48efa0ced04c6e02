"""The functions of sklearn.manifold, with its parameters and the scale of its results."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils import check_array, check_random_state

from . import _core
from ._core import InputError
from ._pairs import Measure
from ._parameters import grant, number, take
from ._scaling import weights_of, zeros_as_gaps
from ._source import checked_distances, positions_of, precision_of
from ._spectral import SOLVERS, LocallyLinearEmbedding, modes_of_affinities, total_affinity
from ._table import thread_count
from ._wording import reworded_errors


def trustworthiness(X: Any, X_embedded: Any, *, n_neighbors: int = 5, metric: Any = "euclidean") -> float:
    """How far the neighbours on a map are true neighbours, from 0 to 1. Every row is measured.

    `lowland.score` gives this and other figures, and is faster on many rows, of which it takes a sample.

    Parameters
    ----------
    X : array-like or sparse matrix of shape (n_samples, n_features)
        The rows, or their distances if `metric="precomputed"`.
    X_embedded : array-like of shape (n_samples, n_components)
        Their places.
    n_neighbors : int, default=5
        The size of a neighbourhood, which must be less than half of the rows.
    metric : str or callable, default='euclidean'
        Any that scikit-learn's `pairwise_distances` takes.
    """
    rows, places = check_array(X, accept_sparse="csr", dtype=np.float64), check_array(X_embedded, dtype=np.float64)
    if rows.shape[0] != len(places):
        raise InputError(f"the map has {len(places)} rows and the data {rows.shape[0]}")
    if 2 * number("n_neighbors", n_neighbors, 1, whole=True) >= len(places):
        raise InputError(f"n_neighbors is {n_neighbors}, and should be less than half of the {len(places)} rows")
    by_distances = metric != "euclidean" or sparse.issparse(rows)
    if not by_distances:
        rows = rows - np.median(rows, axis=0)
    elif metric != "precomputed":
        rows = Measure.among(metric, {}, rows, np.arange(rows.shape[1])).distances()
    else:
        rows = checked_distances(rows, True, complete=True)[0]
    with reworded_errors():
        centred = positions_of(places - np.median(places, axis=0))
        return _core.trustworthiness(positions_of(rows), by_distances, centred, n_neighbors, 0)


def smacof(
    dissimilarities: Any,
    *,
    metric: bool = True,
    n_components: int = 2,
    init: Any = None,
    n_init: int = 1,
    n_jobs: int | None = None,
    max_iter: int = 300,
    verbose: int = 0,
    eps: float = 1e-6,
    random_state: Any = None,
    return_n_iter: bool = False,
    normalized_stress: bool | str = "auto",
    weights: Any = None,
) -> tuple[Any, ...]:
    """Lays out objects by majorisation. Returns their places and the stress, and with `return_n_iter` the steps.

    Parameters
    ----------
    dissimilarities : array-like of shape (n_samples, n_samples)
        Symmetric. NaN is a missing one, and if `metric` is False so is 0 between objects that differ.
    metric : bool, default=True
        False keeps only the order of the dissimilarities, on a map whose distances have a mean square near 1.
    n_components : int, default=2
        The coordinates of each object, unless `init` is given.
    init : array-like of shape (n_samples, n_components), default=None
        The first map. None is noise.
    n_init : int, default=1
        Maps to make, of which that of least stress is kept. All but the first start from noise.
    n_jobs : int, default=None
        Threads to use. None is every core; the result is the same.
    max_iter : int, default=300
        The most steps. All but the first have momentum, so fewer are needed than in scikit-learn.
    verbose : int, default=0
        Print the stress of each map.
    eps : float, default=1e-6
        Stop when a step lowers the stress by less than this share of the map's squared distances.
    random_state : int or RandomState, default=None
        Draws the noise. None is seed 0.
    return_n_iter : bool, default=False
        Whether to return the steps too.
    normalized_stress : bool or 'auto', default='auto'
        Whether the stress is divided by the map's squared distances, and its root taken. 'auto' is `not metric`.
    weights : array-like of shape (n_samples, n_samples), default=None
        How much each pair counts. One of weight 0 is missing.
    """
    distances, warnings = checked_distances(dissimilarities, True)
    if warnings:
        raise InputError("the dissimilarities are not symmetric; take the mean of each pair first")
    distances = distances if metric else zeros_as_gaps(distances)
    normalized = take({"normalized_stress": normalized_stress}, "normalized_stress", ("auto", True, False))
    given = [] if init is None else [check_array(init, dtype=np.float64, order="C", input_name="init")]
    shape = len(distances), given[0].shape[1] if given else int(number("n_components", n_components, 1, whole=True))
    random = check_random_state(0 if random_state is None else random_state)
    plan = not metric, int(number("max_iter", max_iter, 1, whole=True)), number("eps", eps), thread_count(n_jobs)
    pair_weights, maps = None if weights is None else weights_of(weights), []
    for attempt in range(int(number("n_init", n_init, 1, whole=True))):
        start = given.pop() if given else random.uniform(size=shape)
        with reworded_errors():
            places, raw, relative, steps, size = _core.majorize(distances, pair_weights, start, *plan)
        size = 1 if metric else size
        stress = relative if normalized is True or (normalized == "auto" and not metric) else raw / size**2
        maps.append((places / size, stress, steps))
        if verbose:
            print(f"Map {attempt + 1} has the stress {stress:.6g} after {steps} steps.")
    return min(maps, key=lambda each: each[1])[: 3 if return_n_iter else 2]


def spectral_embedding(
    adjacency: Any,
    *,
    n_components: int = 8,
    eigen_solver: str | None = None,
    random_state: Any = None,
    eigen_tol: float | str = "auto",
    norm_laplacian: bool = True,
    drop_first: bool = True,
) -> NDArray[Any]:
    """The smoothest eigenvectors of a graph's Laplacian, as columns.

    Parameters
    ----------
    adjacency : array-like or sparse matrix of shape (n_samples, n_samples)
        The weights of the links. The diagonal does not count.
    n_components : int, default=8
        The number of eigenvectors.
    eigen_solver : {'arpack', 'lobpcg', 'amg'}, default=None
        All give the same result, which Lowland finds by its own solver.
    random_state : int or RandomState, default=None
        That solver needs no seed.
    eigen_tol : float or 'auto', default='auto'
        The accuracy asked for. The eigenvectors are always found to full accuracy.
    norm_laplacian : bool, default=True
        Solve L y = λ D y with Σ d y² = 1, where d are the degrees; otherwise L y = λ y with Σ y² = 1.
    drop_first : bool, default=True
        Leave out the constant eigenvector.
    """
    parameters = {"eigen_solver": eigen_solver, "eigen_tol": eigen_tol}
    take(parameters, "eigen_solver", SOLVERS)
    grant(parameters, "eigen_tol")
    count = int(number("n_components", n_components, 1, whole=True))
    modes, _ = modes_of_affinities(adjacency, max(count - (not drop_first), 1), bool(norm_laplacian), 0)
    if not drop_first:
        modes = np.column_stack([np.ones(len(modes)), modes])[:, :count]
    mass = total_affinity(adjacency) if norm_laplacian else len(modes)
    return np.asarray(modes / np.sqrt(mass or 1), precision_of(adjacency))


def locally_linear_embedding(
    X: Any,
    *,
    n_neighbors: int,
    n_components: int,
    reg: float = 1e-3,
    eigen_solver: str = "auto",
    tol: float = 1e-6,
    max_iter: int = 100,
    method: str = "standard",
    hessian_tol: float = 1e-4,
    modified_tol: float = 1e-12,
    random_state: Any = None,
    n_jobs: int | None = None,
) -> tuple[NDArray[Any], float]:
    """Returns the places, with each coordinate of norm 1, and the reconstruction error.

    The parameters are those of `lowland.manifold.LocallyLinearEmbedding`.
    """
    fitted = LocallyLinearEmbedding(
        n_neighbors=n_neighbors,
        n_components=n_components,
        reg=reg,
        eigen_solver=eigen_solver,
        tol=tol,
        max_iter=max_iter,
        method="ltsa" if method == "hessian" else method,
        hessian_tol=hessian_tol,
        modified_tol=modified_tol,
        random_state=random_state,
        n_jobs=n_jobs,
        quality=False,
    ).fit(X)
    return fitted.embedding_.astype(precision_of(X)) / fitted.report_[
        "mapped_rows"
    ] ** 0.5, fitted.reconstruction_error_
