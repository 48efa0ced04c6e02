"""The estimators that stand in for those of sklearn.manifold, with its parameters and defaults.

Each of those parameters is turned into options, or has only values that ask for what Lowland does anyway.
"""

import math
import numbers
from typing import Any

from ._core import InputError
from ._estimator import Estimator
from ._signature import with_options

_LLE_METHODS = {"standard": "lle", "modified": "modified-lle", "hessian": "hessian-lle", "ltsa": "ltsa"}
_MOST_SPECTRAL_NEIGHBORS = 1000
_OWN_EIGENSOLVER = "the eigenvectors are found to full accuracy, and report_ has their residual"


def _take(parameters: dict[str, Any], name: str, accepted: tuple[Any, ...], reason: str) -> Any:
    value = parameters.pop(name)
    if isinstance(value, str | numbers.Number | None) and value in accepted:
        return value
    shown = repr(value) if isinstance(value, str | numbers.Number | None) else f"<{type(value).__name__}>"
    raise InputError(f"{name}={shown} is not supported: {reason}. Use {' or '.join(map(repr, accepted))}")


def _translate_metric(parameters: dict[str, Any]) -> None:
    if parameters.pop("metric_params"):
        raise InputError("metric_params is not supported: Lowland's metrics have no parameters. Use None")
    accepted = ("euclidean", "l2", "minkowski", "precomputed", "angle", "correlation", "multiscale")
    metric = _take(parameters, "metric", accepted, "other distances must be precomputed, and 'angle' orders as cosine")
    parameters["metric"] = "euclidean" if metric in ("l2", "minkowski") else metric


def _translate_search(parameters: dict[str, Any]) -> None:
    """The three algorithms all find the true neighbours."""
    accepted = ("auto", "brute", "kd_tree", "ball_tree")
    if _take(parameters, "neighbors_algorithm", accepted, "there is no such algorithm") != "auto":
        _settle(parameters, "search", "exact", "neighbors_algorithm")


def _translate_eigensolver(parameters: dict[str, Any]) -> None:
    accepted = (None, "auto", "arpack", "sparse", "dense")
    solver = _take(parameters, "eigen_solver", accepted, "Lowland has one sparse solver and one dense")
    parameters["eigen_solver"] = "sparse" if solver == "arpack" else solver


def _settle(parameters: dict[str, Any], name: str, value: Any, cause: str) -> None:
    if parameters[name] not in ("auto", None, value):
        raise InputError(f"{cause} asks for {name}={value!r}, not {parameters[name]!r}; give only one of the two")
    parameters[name] = value


@with_options(*_LLE_METHODS.values())
class LocallyLinearEmbedding(Estimator):
    """Each coordinate has variance 1, where scikit-learn's has norm 1."""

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
        _take(parameters, "tol", (1e-6,), _OWN_EIGENSOLVER)
        _take(parameters, "max_iter", (100,), _OWN_EIGENSOLVER)
        _take(parameters, "hessian_tol", (1e-4,), "the local Hessians are found without a threshold")
        _take(parameters, "modified_tol", (1e-12,), "the threshold for the reflections is fixed")
        _translate_search(parameters)
        _translate_eigensolver(parameters)
        return _LLE_METHODS[_take(parameters, "method", tuple(_LLE_METHODS), "there is no such variant")]

    def _parameters_for(self, method: str, parameters: dict[str, Any]) -> dict[str, Any]:
        return parameters | {"method": next(name for name, ours in _LLE_METHODS.items() if ours == method)}

    def _describe(self, measures: dict[str, float]) -> None:
        self.reconstruction_error_ = sum(value for key, value in measures.items() if key.startswith("eigenvalue_"))


@with_options("isomap")
class Isomap(Estimator):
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
        metric: str = "minkowski",
        p: float = 2,
        metric_params: dict[str, Any] | None = None,
        **options: Any,
    ) -> None: ...

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        _take(parameters, "eigen_solver", ("auto", "arpack"), "Isomap always uses Lanczos iteration")
        _take(parameters, "tol", (0,), _OWN_EIGENSOLVER)
        _take(parameters, "max_iter", (None,), _OWN_EIGENSOLVER)
        _take(parameters, "p", (2,), "other Minkowski distances must be precomputed")
        if _take(parameters, "path_method", ("auto", "D", "FW"), "there is no such algorithm") != "auto":
            _settle(parameters, "landmarks", "all", "path_method")  # both give the shortest paths between all rows
        _translate_search(parameters)
        _translate_metric(parameters)
        return self._method


@with_options("laplacian")
class SpectralEmbedding(Estimator):
    """As in scikit-learn, n_neighbors counts the row itself, and None is a tenth of the rows (here at most 1,000)."""

    def __init__(
        self,
        n_components: int = 2,
        *,
        affinity: str = "nearest_neighbors",
        gamma: float | None = None,
        random_state: Any = None,
        eigen_solver: str | None = None,
        eigen_tol: float | str = "auto",
        n_neighbors: int | str | None = None,
        n_jobs: int | None = None,
        **options: Any,
    ) -> None: ...

    def _takes_distances(self) -> bool:
        return self.affinity == "precomputed_nearest_neighbors" or super()._takes_distances()

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        affinities = ("nearest_neighbors", "precomputed_nearest_neighbors")
        _take(parameters, "affinity", affinities, "only neighbours are linked; kernel='heat' weighs them by distance")
        _take(parameters, "gamma", (None,), "kernel='heat' finds a width for each row")
        _take(parameters, "eigen_tol", ("auto", 0), _OWN_EIGENSOLVER)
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


@with_options("mds")
class MDS(Estimator):
    """With max_iter or eps, every step sums all pairs, as in scikit-learn. Without them, Lowland picks the descent."""

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric_mds: bool = True,
        n_init: int = 1,
        init: str = "classical_mds",
        max_iter: int | str | None = None,
        verbose: int = 0,
        eps: float | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
        dissimilarity: str | None = None,
        metric: str | bool = "euclidean",
        metric_params: dict[str, Any] | None = None,
        normalized_stress: bool | str = "auto",
        **options: Any,
    ) -> None: ...

    def _takes_distances(self) -> bool:
        return self.dissimilarity == "precomputed" or super()._takes_distances()

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        _take(parameters, "metric_mds", (True,), "there is no non-metric scaling")
        _take(parameters, "init", ("classical_mds",), "the descent starts from classical scaling")
        _take(parameters, "n_init", (1,), "the start is not random, so there is only one")
        _take(parameters, "normalized_stress", ("auto", True, False), "there is no such choice")
        if isinstance(parameters["metric"], bool):  # its meaning before scikit-learn 1.8
            _take(parameters, "metric", (True,), "there is no non-metric scaling")
            parameters["metric"] = "euclidean"
        _take(parameters, "dissimilarity", (None, "euclidean", "precomputed"), "metric takes the other distances")
        if self.dissimilarity and parameters["metric"] not in ("euclidean", self.dissimilarity):
            raise InputError("dissimilarity is the old name of metric; give only metric")
        _translate_metric(parameters)
        self._translate_stop(parameters)
        return self._method

    def _translate_stop(self, parameters: dict[str, Any]) -> None:
        eps = parameters.pop("eps")
        if parameters["approximation"] == "auto" and (eps is not None or parameters["max_iter"] not in (None, "auto")):
            parameters["approximation"] = "exact"
        if eps is None:
            return
        if not isinstance(eps, int | float) or not 0 <= eps <= 0.1:
            raise InputError(f"eps must be a number from 0 to 0.1, not {eps!r}")
        if parameters["approximation"] == "sampled" or parameters["tolerance"] != self._defaults["tolerance"]:
            raise InputError("eps cannot be given with tolerance, or with the fixed steps of approximation='sampled'")
        parameters["tolerance"] = 10 * eps  # eps is the gain of one step, and tolerance that of ten

    def _parameters_for(self, method: str, parameters: dict[str, Any]) -> dict[str, Any]:
        return parameters | ({"max_iter": None} if parameters["approximation"] == "auto" else {})

    def _describe(self, measures: dict[str, float]) -> None:
        super()._describe(measures)
        if "raw_stress" not in measures:  # too few rows: classical scaling kept every distance
            self.stress_ = 0.0
        elif self.normalized_stress is True:
            # Stress-1 is over the map's squared distances, which at a minimum are the data's less the stress.
            self.stress_ = math.sqrt(measures["error"] / (1 - measures["error"]))
        else:
            self.stress_ = measures["raw_stress"]


@with_options("tsne")
class TSNE(Estimator):
    def __init__(
        self,
        n_components: int = 2,
        *,
        perplexity: float = 30.0,
        early_exaggeration: float = 12.0,
        learning_rate: str = "auto",
        max_iter: int = 1000,
        n_iter_without_progress: int = 300,
        min_grad_norm: float = 1e-7,
        metric: str = "euclidean",
        metric_params: dict[str, Any] | None = None,
        init: str = "pca",
        verbose: int = 0,
        random_state: Any = None,
        method: str = "barnes_hut",
        angle: float = 0.5,
        n_jobs: int | None = None,
        **options: Any,
    ) -> None: ...

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        _take(parameters, "learning_rate", ("auto",), "each row finds its own step")
        _take(parameters, "n_iter_without_progress", (300,), "the descent stops at max_iter, or at tolerance")
        _take(parameters, "min_grad_norm", (1e-7,), "tolerance is the stop on Lowland's own gradient")
        _take(parameters, "angle", (0.5,), "the accuracy is fixed, and repulsion picks the approximation")
        parameters["init"] = _take(parameters, "init", ("pca", "random"), "a map cannot be given as the start")
        if _take(parameters, "method", ("barnes_hut", "exact"), "there is no such method") == "exact":
            _settle(parameters, "repulsion", "exact", "method")
            _settle(parameters, "n_neighbors", max(rows - 1, 1), "method")
        _translate_metric(parameters)
        return self._method

    def _describe(self, measures: dict[str, float]) -> None:
        super()._describe(measures)
        if "cost" in measures:
            self.kl_divergence_ = measures["cost"]
