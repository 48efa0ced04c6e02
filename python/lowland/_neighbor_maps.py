"""t-SNE with scikit-learn's parameters, and UMAP with umap-learn's."""

import math
import numbers
from dataclasses import replace
from typing import Any

import numpy as np

from ._core import InputError
from ._estimator import Estimator, Fitted, Job, Outcome, with_guidance
from ._pairs import MOST_PAIRED_ROWS, Graph, with_entries
from ._parameters import grant, number, settle, take
from ._report import warn
from ._signature import with_options
from ._table import Setting

# Lowland's sums of the repulsion err by 1% to 3%. A narrower angle than this asks for better, and gets the exact sum.
_LEAST_APPROXIMATE_ANGLE = 0.2
# A spectral start needs only the broad arrangement, which a sample shows.
_ROWS_OF_A_SPECTRAL_START = 10_000.0


@with_options("tsne")
class TSNE(Estimator):
    """With `metric="precomputed"`, X may be a sparse graph that gives each row 3 × `perplexity` neighbours.

    Parameters
    ----------
    learning_rate : float or 'auto'
        Each row finds its own step. A number multiplies those steps by its ratio to scikit-learn's automatic rate,
        max(n_samples / early_exaggeration / 4, 50).
    n_iter_without_progress : int
        Stop when this many steps have not lowered the divergence. With the default, all `max_iter` steps are made.
    min_grad_norm : float
        Stop when the norm of the divergence's gradient is no more than this. The default is never reached.
    init : {'pca', 'random'} or array-like of shape (n_samples, n_components)
        The first map. An array may have any scale.
    method : {'barnes_hut', 'exact'}
        'exact' links and repels all pairs. 'barnes_hut' links neighbours, and lets `repulsion` pick the approximation.
    angle : float
        The accuracy asked of the repulsion. Under 0.2 it is summed exactly.

    Attributes
    ----------
    kl_divergence_ : float
        The Kullback-Leibler divergence of the map.
    learning_rate_ : float
        `learning_rate`, or the number that 'auto' stands for.
    n_iter_ : int
        The steps that were taken.
    """

    kl_divergence_: float
    learning_rate_: float
    _takes_graphs = True

    def __init__(
        self,
        n_components: int = 2,
        *,
        perplexity: float = 30.0,
        early_exaggeration: float = 12.0,
        learning_rate: float | str = "auto",
        max_iter: int = 1000,
        n_iter_without_progress: int = 300,
        min_grad_norm: float = 1e-7,
        metric: Any = "euclidean",
        metric_params: dict[str, Any] | None = None,
        init: Any = "pca",
        verbose: int = 0,
        random_state: Any = None,
        method: str = "barnes_hut",
        angle: float = 0.5,
        n_jobs: int | None = None,
        **options: Any,
    ) -> None: ...

    def _metric(self, rows: int) -> tuple[Any, dict[str, Any]]:
        metric, parameters = super()._metric(rows)
        # The spectral angle gives the same neighbours, and the library finds them many times faster.
        return "angle" if metric == "cosine" and rows > MOST_PAIRED_ROWS else metric, parameters

    def _neighbors_to_find(self, settings: dict[str, Setting]) -> int:
        count = settings.get("neighbors", "auto")
        return math.ceil(3 * number("perplexity", self.perplexity)) if isinstance(count, str) else int(count)

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        if (rate := parameters.pop("learning_rate")) != "auto":
            number("learning_rate", rate, above=True)
        number("n_iter_without_progress", parameters.pop("n_iter_without_progress"), -1, whole=True)
        if (least := number("min_grad_norm", parameters.pop("min_grad_norm"))) > self._defaults["min_grad_norm"]:
            if parameters["tolerance"] != self._defaults["tolerance"]:
                raise InputError("min_grad_norm and tolerance are two stops on the gradient; give only one")
            parameters["tolerance"] = least * rows  # the library's energy is the divergence times the rows
        if number("angle", parameters.pop("angle")) < _LEAST_APPROXIMATE_ANGLE:
            settle(parameters, "repulsion", "exact", "angle")
        if take(parameters, "method", ("barnes_hut", "exact")) == "exact":
            settle(parameters, "repulsion", "exact", "method")
            settle(parameters, "n_neighbors", max(rows - 1, 1), "method")
        return self._method

    def _automatic_rate(self, rows: int) -> float:
        return max(rows / number("early_exaggeration", self.early_exaggeration, 1) / 4, 50.0)

    def _solve(self, job: Job) -> Outcome:
        if self.learning_rate != "auto":
            job = with_guidance(job, pace=self.learning_rate / self._automatic_rate(job.data.count))
        if self.n_iter_without_progress != self._defaults["n_iter_without_progress"]:
            job = with_guidance(job, patience=max(int(self.n_iter_without_progress), 1))
        return super()._solve(job)

    def _describe(self, measures: dict[str, float]) -> None:
        super()._describe(measures)
        automatic = self.learning_rate == "auto"
        self.learning_rate_ = self._automatic_rate(self.report_["rows"]) if automatic else self.learning_rate
        if "cost" in measures:
            self.kl_divergence_ = measures["cost"]


@with_options("umap")
class UMAP(Estimator):
    """The first two parameters are in umap-learn's order. With `metric="precomputed"`, X may be a sparse graph.

    `metric="cosine"` is the spectral angle, which gives the same neighbours.

    Parameters
    ----------
    metric_kwds : dict or None
        umap-learn's name for `metric_params`.
    n_epochs : int or None
        umap-learn's name for `max_iter`.
    learning_rate : float
        Each row finds its own step, and this multiplies those steps.
    init : {'pca', 'spectral', 'random'} or array-like of shape (n_samples, n_components)
        The first map. 'spectral' is Laplacian eigenmaps of the same neighbours, and an array may have any scale.
    spread : float
        The scale of the map. `min_dist` must not exceed it.
    repulsion_strength : float
        Multiplies the repulsion.
    negative_sample_rate : float
        The pairs that repel for each link that attracts. All pairs are summed, so this too multiplies the repulsion.
    precomputed_knn : tuple
        The indices of each row's nearest rows, and their distances. The map is then made from these alone.
    low_memory : bool
        A choice for umap-learn's search. Lowland's takes little memory anyway.
    angular_rp_forest : bool
        Likewise a choice for that search.
    force_approximation_algorithm : bool
        Likewise. `search` makes this choice in Lowland.
    unique : bool
        Equal rows are always merged, and share a place.
    transform_seed : int
        Placing new rows draws no random numbers.
    transform_queue_size : float
        The accuracy asked of the search that places new rows. `search` sets that in Lowland.
    output_metric : 'euclidean'
        Other values are refused. `SphericalSNE` maps onto a sphere.
    set_op_mix_ratio : 1.0
        Other values are refused.
    local_connectivity : 1.0
        Other values are refused.
    densmap : False
        True is refused.
    """

    _takes_graphs = True

    def __init__(
        self,
        n_neighbors: int = 15,
        n_components: int = 2,
        *,
        metric: Any = "euclidean",
        metric_kwds: dict[str, Any] | None = None,
        n_epochs: int | None = None,
        learning_rate: float = 1.0,
        init: Any = "pca",
        min_dist: float = 0.1,
        spread: float = 1.0,
        repulsion_strength: float = 1.0,
        negative_sample_rate: float = 5,
        precomputed_knn: tuple[Any, ...] = (None, None, None),
        low_memory: bool = True,
        angular_rp_forest: bool = False,
        force_approximation_algorithm: bool = False,
        unique: bool = False,
        transform_seed: int = 42,
        transform_queue_size: float = 4.0,
        output_metric: str = "euclidean",
        set_op_mix_ratio: float = 1.0,
        local_connectivity: float = 1.0,
        densmap: bool = False,
        **options: Any,
    ) -> None: ...

    def fit(self: Fitted, X: Any, y: Any = None, *, labels: Any = None) -> Fitted:
        """Fits the map. `y` does not steer it as it does in umap-learn, and gives a warning; `labels` score it."""
        if y is not None:
            warn(["UMAP does not use y, which steers umap-learn's map. LFDA and LMNN learn from classes."])
        if self.precomputed_knn[0] is None:
            return self._fit_any(X, labels)
        graph = with_entries(*self.precomputed_knn[:2])
        if graph.shape[0] != np.shape(X)[0]:
            raise InputError(f"precomputed_knn has {graph.shape[0]} rows, and X has {np.shape(X)[0]}")
        return self._fit_graph(Graph.of(graph), labels, self._with_start({}))

    def _metric(self, rows: int) -> tuple[Any, dict[str, Any]]:
        metric, parameters = super()._metric(rows)
        return "angle" if metric == "cosine" else metric, parameters | (self.metric_kwds or {})

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        for name in "low_memory", "angular_rp_forest", "force_approximation_algorithm", "unique":
            take(parameters, name, (True, False))
        grant(parameters, "transform_seed", "transform_queue_size")
        take(parameters, "output_metric", ("euclidean",), "the map is flat, and SphericalSNE maps onto a sphere")
        take(parameters, "set_op_mix_ratio", (1.0,), "a link is always the union of its two directions")
        take(parameters, "local_connectivity", (1.0,), "each row is fully linked to its one nearest")
        take(parameters, "densmap", (False,), "Sammon's mapping, or a tie to it, keeps densities")
        for name in "learning_rate", "repulsion_strength", "negative_sample_rate":
            number(name, parameters.pop(name), above=True)
        del parameters["metric_kwds"], parameters["precomputed_knn"]
        spread = number("spread", parameters.pop("spread"), above=True)
        if isinstance(parameters["min_dist"], numbers.Real):
            if float(parameters["min_dist"]) > spread:
                raise InputError(f"min_dist must not exceed spread, which is {spread:g}")
            parameters["min_dist"] /= spread
        if (epochs := parameters.pop("n_epochs")) is not None:
            if parameters["max_iter"] not in (self._defaults["max_iter"], epochs):
                raise InputError("n_epochs is umap-learn's name for max_iter; give only one")
            parameters["max_iter"] = number("n_epochs", epochs, 1, whole=True)
        init = take(parameters, "init", ("pca", "random", "spectral", "tswspectral"))
        parameters["init"] = "random" if init == "random" else "pca"
        return self._method

    def _solve(self, job: Job) -> Outcome:
        if isinstance(self.init, str) and self.init.endswith("spectral"):
            shared = {name: job.settings[name] for name in _SHARED_WITH_A_START if name in job.settings}
            others = min(max(number("n_neighbors", self.n_neighbors, 2) - 1, 1), 1000)
            own: dict[str, Setting] = {"neighbors": others, "quality": "no", "fit-rows": _ROWS_OF_A_SPECTRAL_START}
            start = super()._solve(replace(job, method="laplacian", settings=shared | own)).coordinates
            job = with_guidance(job, start=start)
        repulsion = self.repulsion_strength * self.negative_sample_rate / self._defaults["negative_sample_rate"]
        return super()._solve(with_guidance(job, pace=self.learning_rate, repulsion=repulsion, spread=self.spread))


_SHARED_WITH_A_START = ("dims", "prepare", "metric", "scale", "missing", "labelled-only", "search", "seed")
