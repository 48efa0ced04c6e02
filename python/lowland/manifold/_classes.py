"""The estimators of lowland, with the types, scales and counts that scikit-learn gives."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _neighbor_maps, _scaling, _spectral
from .._core import InputError
from .._estimator import Estimator, Fitted, Outcome
from .._parameters import number
from .._signature import restyled
from .._source import precision_of


class _Conventional(Estimator):
    _precision: Any = np.float32

    def _is_own_metric(self, metric: Any) -> bool:
        return metric != "correlation" and super()._is_own_metric(metric)  # here it is 1 − r

    def _fit_any(self: Fitted, X: Any, labels: Any, **guidance: Any) -> Fitted:
        self._precision = precision_of(X)
        fitted: Fitted = super()._fit_any(X, labels, **guidance)
        return fitted

    def _given_out(self, places: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(places if self._factor is None else places * np.float64(self._factor), self._precision)

    def _fitted_places(self, outcome: Outcome) -> NDArray[Any]:
        rows = outcome.model.fitted_rows()
        whole = len(rows) == len(outcome.coordinates)
        return self._given_out(outcome.model.unrounded_coordinates()[rows] if whole else outcome.coordinates)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64"]
        return tags


@restyled
class Isomap(_Conventional, _spectral.Isomap):
    """`lowland.Isomap`, in the precision of X."""


@restyled
class ClassicalMDS(_Conventional, _scaling.ClassicalMDS):
    """`lowland.ClassicalMDS`, in the precision of X."""


@restyled
class MDS(_Conventional, _scaling.MDS):
    """`lowland.MDS`, in the precision of X."""


@restyled
class LocallyLinearEmbedding(_Conventional, _spectral.LocallyLinearEmbedding):
    """`lowland.LocallyLinearEmbedding`, in the precision of X. Each coordinate has norm 1.

    scikit-learn's `method="hessian"` gives the map of LTSA, and so it does here.
    """

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        method = super()._translate(parameters, rows)
        return "ltsa" if method == "hessian-lle" else method

    def _factor_for(self, outcome: Outcome) -> Any:
        return outcome.report["mapped_rows"] ** -0.5


@restyled
class SpectralEmbedding(_Conventional, _spectral.SpectralEmbedding):
    """`lowland.SpectralEmbedding`, in the precision of X. Each coordinate has Σ d y² = 1, where d are the degrees."""

    def _factor_for(self, outcome: Outcome) -> Any:
        return (outcome.report["mapped_rows"] * float(outcome.model.settings.get("neighbors", 1))) ** -0.5

    def _affinity_places(self, modes: NDArray[np.float64], affinities: Any) -> NDArray[Any]:
        return np.asarray(modes / np.sqrt(_spectral.total_affinity(affinities) or 1), self._precision)


@restyled
class TSNE(_neighbor_maps.TSNE):
    """`lowland.TSNE`, whose `n_iter_` is the number of the last step, counted from 0.

    On few rows it links all pairs, and so reaches a perplexity of 5/6 of the rows, where that class stops at a third.
    """

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        perplexity = number("perplexity", parameters["perplexity"])
        if perplexity >= rows > 1:
            raise InputError(f"perplexity ({self.perplexity}) must be less than n_samples ({rows})")
        if parameters["n_neighbors"] == "auto" and 3 * perplexity > rows - 1 > 0:
            parameters["n_neighbors"] = rows - 1
        return super()._translate(parameters, rows)

    def _is_own_metric(self, metric: Any) -> bool:
        return metric != "correlation" and super()._is_own_metric(metric)

    def _describe(self, measures: dict[str, float]) -> None:
        super()._describe(measures)
        self.n_iter_ = max(int(measures.get("iterations", 0)) - 1, 0)
