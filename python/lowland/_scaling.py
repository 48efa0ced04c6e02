"""Principal components and multidimensional scaling, with scikit-learn's parameters and attributes."""

import math
import numbers
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.metrics import pairwise_distances
from sklearn.utils.validation import check_array, check_is_fitted

from ._core import InputError
from ._estimator import Estimator, Fitted, Job, Outcome, with_guidance
from ._parameters import grant, number, take
from ._signature import with_options
from ._source import is_files, source_of


def zeros_as_gaps(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """scikit-learn's non-metric scaling reads 0 as a missing distance. It stays 0 between objects that are alike."""
    _, kinds = np.unique(np.nan_to_num(distances, nan=-1), axis=0, return_inverse=True)
    kinds = kinds.ravel()
    return np.where((distances == 0) & (kinds[:, None] != kinds), np.nan, distances)


def weights_of(weights: Any) -> NDArray[np.float32]:
    dense = weights.toarray() if sparse.issparse(weights) else weights
    return np.ascontiguousarray(check_array(dense, input_name="weights"), np.float32)


@with_options("pca")
class PCA(Estimator):
    """The attributes describe the columns of X, so they are there only if `prepare` and `metric` leave those alone.

    Parameters
    ----------
    n_components : int, float or None
        The number of axes; a share of the variance to keep, between 0 and 1; or None for all axes.
    whiten : bool
        Give each coordinate a variance of 1.
    svd_solver : {'auto', 'full', 'covariance_eigh', 'arpack', 'randomized'}
        All ask for the leading axes, which Lowland finds in its own way.
    copy : bool
        X is never changed, whatever this says.
    tol : float
        The accuracy asked of scikit-learn's solver.
    iterated_power : int or 'auto'
        The same for its randomised solver.
    n_oversamples : int
        Likewise.
    power_iteration_normalizer : {'auto', 'QR', 'LU', 'none'}
        Likewise.
    """

    def __init__(
        self,
        n_components: float | None = 2,
        *,
        copy: bool = True,
        whiten: bool = False,
        svd_solver: str = "auto",
        tol: float = 0.0,
        iterated_power: int | str = "auto",
        n_oversamples: int = 10,
        power_iteration_normalizer: str = "auto",
        **options: Any,
    ) -> None: ...

    @property
    def components_(self) -> NDArray[np.float64]:
        """The axes, of shape (n_components, n_features). Without `whiten`, a place is `components_ @ (row - mean_)`."""
        return self._view()[1]

    @property
    def mean_(self) -> NDArray[np.float64]:
        """The mean of the fitted rows."""
        return self._view()[0]

    @property
    def explained_variance_(self) -> NDArray[np.float64]:
        """The variance along each axis."""
        _, _, variances, _, rows = self._view()
        return variances * rows / max(rows - 1, 1)

    @property
    def explained_variance_ratio_(self) -> NDArray[np.float64]:
        """The share of all variance that lies along each axis."""
        _, _, variances, total, _ = self._view()
        return variances / (total or 1)

    @property
    def singular_values_(self) -> NDArray[np.float64]:
        """Those of the centred rows."""
        _, _, variances, _, rows = self._view()
        return np.sqrt(variances * rows)

    @property
    def n_components_(self) -> int:
        """The number of axes."""
        check_is_fitted(self)
        return self._model.dims

    def _view(self) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64], float, float]:
        check_is_fitted(self)
        if (view := self._model.linear_view()) is None:
            raise AttributeError("the axes are those of prepared rows; put lowland.Prepare before PCA in a Pipeline")
        return view

    def _keeps_a_share(self) -> bool:
        return isinstance(self.n_components, numbers.Real) and 0 < float(self.n_components) < 1

    def _is_own_metric(self, metric: Any) -> bool:
        return True  # it needs the rows themselves, so the library refuses the others

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        grant(parameters, "tol", "iterated_power", "n_oversamples")
        take(parameters, "copy", (True, False))
        take(parameters, "whiten", (True, False))
        take(parameters, "svd_solver", ("auto", "full", "covariance_eigh", "arpack", "randomized"))
        take(parameters, "power_iteration_normalizer", ("auto", "QR", "LU", "none"))
        if self._keeps_a_share():
            parameters["n_components"] = None
        return self._method

    def _solve(self, job: Job) -> Outcome:
        if self.n_components is not None and not self._keeps_a_share():
            return super()._solve(job)
        most = min(job.data.count, getattr(job.data, "schema", {})["columns"], 1000)
        if self._keeps_a_share():
            trial = super()._solve(replace(job, settings=job.settings | {"dims": most, "quality": "no"}))
            sums = np.cumsum(_squares_of(trial.model))
            kept = trial.report["fit"]["explained_variance"]["value"] * sums / (sums[-1] or 1)
            most = min(most, int(np.searchsorted(kept, self.n_components, "right")) + 1)
        return super()._solve(replace(job, settings=job.settings | {"dims": most}))

    def _factor_for(self, outcome: Outcome) -> Any:
        if not self.whiten:
            return None
        spreads = np.sqrt(_squares_of(outcome.model) / max(len(outcome.model.fitted_rows()) - 1, 1))
        return 1 / np.where(spreads > 0, spreads, 1)


def _squares_of(model: Any) -> NDArray[np.float64]:
    """The sum of each coordinate's squares, over the rows of the fit."""
    squares: NDArray[np.float64] = np.sum(model.unrounded_coordinates()[model.fitted_rows()] ** 2, axis=0)
    return squares


@with_options("classical-mds")
class ClassicalMDS(Estimator):
    @property
    def eigenvalues_(self) -> NDArray[np.float64]:
        """Those of the doubly centred matrix −D²/2, one for each axis."""
        check_is_fitted(self)
        return _squares_of(self._model)


class _PairWeighing(Estimator):
    def fit(
        self: Fitted, X: Any, y: Any = None, init: Any = None, *, labels: Any = None, weights: Any = None
    ) -> Fitted:
        """Fits the map, and returns the estimator.

        Parameters
        ----------
        X : array-like, sparse matrix, DataArray or path
            The rows, or their distances if `metric="precomputed"`. A distance that is NaN, masked or not stored in a
            sparse matrix is missing, and has no weight.
        y : ignored
            It is there because a Pipeline passes it.
        init : array-like of shape (n_samples, n_components), default=None
            The first map, in place of the parameter `init`.
        labels : array-like of shape (n_samples,), default=None
            Classes that the report scores the map by.
        weights : array-like of shape (n_samples, n_samples), default=None
            How much each precomputed distance counts. One of weight 0 is missing.
        """
        guidance = {} if weights is None else {"pair_weights": weights_of(weights)}
        return self._fit_any(X, labels, **guidance, **({} if init is None else {"start": init}))


@with_options("nmds")
class NonmetricMDS(_PairWeighing):
    """The map is as large as the data, and unless `init` is an array its longest spread lies along the first axis.

    Attributes
    ----------
    stress_ : float
        Kruskal's stress. Under 0.1 is good, and over 0.2 is poor.
    """

    stress_: float

    def _describe(self, measures: dict[str, float]) -> None:
        super()._describe(measures)
        self.stress_ = measures.get("kruskal_stress", 0.0)


@with_options("mds")
class MDS(_PairWeighing):
    """With `max_iter`, `eps` or a start of yours, every step sums all pairs. Otherwise Lowland picks the descent.

    Parameters
    ----------
    metric_mds : bool
        False keeps only the order of the distances, as `NonmetricMDS` does. As in scikit-learn, equal distances then
        stay equal, and a precomputed distance of 0 between objects that differ is missing.
    n_init : int
        Maps to make, of which that of least stress is kept. All but the first start from noise.
    init : {'classical_mds', 'random'} or array-like of shape (n_samples, n_components)
        The first map.
    max_iter : int or None
        The most steps of the descent.
    eps : float or None
        Stop when a step lowers the stress by less than this share.
    dissimilarity : {'euclidean', 'precomputed'} or None
        The old name of `metric`.
    normalized_stress : bool or 'auto'
        Whether `stress_` is divided by the map's squared distances, and its root taken. 'auto' is True for non-metric.

    Attributes
    ----------
    stress_ : float
        The sum over pairs of the squared misfits, or its normalised form.
    n_iter_ : int
        The steps that were taken.
    """

    stress_: float

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric_mds: bool = True,
        n_init: int = 1,
        init: Any = "classical_mds",
        max_iter: int | str | None = None,
        verbose: int = 0,
        eps: float | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
        dissimilarity: str | None = None,
        metric: Any = "euclidean",
        metric_params: dict[str, Any] | None = None,
        normalized_stress: bool | str = "auto",
        **options: Any,
    ) -> None: ...

    @property
    def dissimilarity_matrix_(self) -> NDArray[np.float64]:
        """The distances between the rows of the fit. They are found anew each time."""
        rows, metric, parameters = self._fitted_input()
        return np.asarray(pairwise_distances(rows, metric=metric, **parameters))

    def _takes_distances(self) -> bool:
        return self.dissimilarity == "precomputed" or super()._takes_distances()

    def _is_ordinal(self) -> bool:
        return self.metric is False or not self.metric_mds  # `metric` had that meaning before scikit-learn 1.8

    def _metric(self, rows: int) -> tuple[Any, dict[str, Any]]:
        metric, parameters = super()._metric(rows)
        metric = "euclidean" if isinstance(metric, bool) else metric
        if self.dissimilarity and metric not in ("euclidean", self.dissimilarity):
            raise InputError("dissimilarity is the old name of metric; give only metric")
        return metric, parameters

    def _fit_any(self: Fitted, X: Any, labels: Any, **guidance: Any) -> Fitted:
        if self._is_ordinal() and self._takes_distances() and not is_files(X):
            source = source_of(X, "distances", self.nodata)
            gapped = zeros_as_gaps(source.rows.take(np.arange(source.rows.count, dtype=np.int64)))
            weights = guidance.get("pair_weights", np.ones(gapped.shape, np.float32))
            if np.isnan(gapped).any() and weights.shape == gapped.shape:
                guidance["pair_weights"] = np.where(np.isnan(gapped), np.float32(0), weights)
        return Estimator._fit_any(self, X, labels, **guidance)

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        take(parameters, "metric_mds", (True, False))
        take(parameters, "normalized_stress", ("auto", True, False))
        take(parameters, "dissimilarity", (None, "euclidean", "precomputed"), "metric takes the other distances")
        self._metric(rows)
        init = take(parameters, "init", ("classical_mds", "random"))
        number("n_init", parameters["n_init"], 1, whole=True)
        eps = parameters.pop("eps")
        if eps is not None:
            number("eps", eps)
            if parameters["approximation"] == "sampled" or parameters["tolerance"] != self._defaults["tolerance"]:
                raise InputError("eps cannot be given with tolerance, or with approximation='sampled'")
        if self._is_ordinal():
            usual = [name for name in ("tolerance", "fit_rows") if parameters[name] == self._defaults[name]]
            parameters |= dict.fromkeys(usual) | {"ties": "equal", "init": "random" if init == "random" else "pca"}
            parameters |= {} if eps is None else {"tolerance": min(eps, 1)}
            return "nmds"
        del parameters["n_init"]
        if parameters["approximation"] == "auto" and (eps is not None or parameters["max_iter"] not in (None, "auto")):
            parameters["approximation"] = "exact"
        if eps is not None:
            parameters["tolerance"] = min(10 * eps, 1)  # eps is the gain of one step, and tolerance that of ten
        return self._method

    def _solve(self, job: Job) -> Outcome:
        if job.method == "nmds":
            return super()._solve(job)
        seed, dims = job.settings.get("seed", 0), job.settings.get("dims", 2)
        random = np.random.default_rng(int(number("random_state", seed)))
        outcomes = []
        for attempt in range(self.n_init):
            this = job
            if attempt > 0 or ("start" not in job.guidance and self.init == "random"):
                shape = job.data.count, int(number("n_components", dims, 1))
                this = with_guidance(job, start=random.standard_normal(shape, np.float32))
            if "start" in this.guidance:  # a sampled descent would forget it
                this = replace(this, settings={"approximation": "exact"} | this.settings)
            outcomes.append(super()._solve(this))
            outcomes = [min(outcomes, key=lambda each: each.report["fit"].get("raw_stress", {}).get("value", 0))]
        return outcomes[0]

    def _parameters_for(self, method: str, parameters: dict[str, Any]) -> dict[str, Any]:
        return parameters | ({"max_iter": None} if parameters["approximation"] == "auto" else {})

    def _describe(self, measures: dict[str, float]) -> None:
        super()._describe(measures)
        if "raw_stress" not in measures:  # too few rows: classical scaling kept every distance
            self.stress_, self.n_iter_ = 0.0, 0
        elif self.normalized_stress is True or (self.normalized_stress == "auto" and self._is_ordinal()):
            # Stress-1 is over the map's squared distances, which at a minimum are the data's less the stress.
            self.stress_ = math.sqrt(measures["error"] / (1 - measures["error"]))
        else:
            self.stress_ = measures["raw_stress"]
