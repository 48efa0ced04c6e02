"""What all estimators share."""

import json
import numbers
import os
import sys
from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from . import _core, _cubes
from ._core import InputError
from ._files import PathLike, row_shape_of, value_shape_of
from ._labels import Labels, encode_labels
from ._pairs import MOST_PAIRED_ROWS, MOST_ROWS_FOR_ALL_PAIRS, Graph, Measure, Table, is_partial, with_every_entry
from ._report import Report, warn
from ._source import Source, check_columns, is_files, is_too_large_to_fill, positions_of, source_of
from ._table import METHODS, Setting, seed_of, thread_count, to_setting, traits_of
from ._wording import reworded_errors

Fitted = TypeVar("Fitted", bound="Estimator")
Controls = tuple[list[int], NDArray[np.float32]]
Guidance = dict[str, Any]  # the fields of src/methods/guidance.hpp


@dataclass(frozen=True)
class Job:
    """One call of the library's fit."""

    data: _core.Rows | Graph
    method: str
    settings: dict[str, Setting]
    guidance: Guidance
    classes: Labels | None = None
    controls: Controls | None = None


@dataclass(frozen=True)
class Outcome:
    model: _core.Model
    coordinates: NDArray[np.float32]
    report: dict[str, Any]
    diagnostics: dict[str, NDArray[np.float32]]


class Estimator(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """The base of the estimators.

    X is an array, a sparse matrix, a DataFrame, a DataArray, a path, or what `lowland.read` returns. Rows with missing
    values get NaN.

    Attributes
    ----------
    embedding_ : ndarray of shape (n_samples, n_components)
        The place of each row, as float32. For a scene its shape is (height, width, n_components).
    report_ : Report
        Settings used, why the fit stopped, the map's quality, notes and warnings.
    diagnostics_ : dict of ndarray
        Figures for each row, such as its tears and false neighbours; NaN for rows outside the fitted sample.
    n_features_in_ : int
        The number of columns or bands in the fit.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if X was a table that has some.
    """

    embedding_: Any
    report_: Report
    diagnostics_: dict[str, NDArray[np.float32]]
    n_features_in_: int
    feature_names_in_: NDArray[np.object_]

    _method: ClassVar[str] = ""
    _defaults: ClassVar[dict[str, Any]] = {}
    _takes_graphs: ClassVar[bool] = False  # the method needs no more of its rows than their nearest neighbours
    _model: _core.Model
    _value_axes: _cubes.Axes | None
    _measure: Measure | None = None  # with a metric that the library lacks
    _graph: Graph | None = None  # if the fit saw only this
    _factor: Any = None  # by which the model's coordinates are multiplied

    def __init__(self, n_components: int = 2, **options: Any) -> None:
        """`with_options` gives each estimator its full signature, and keeps the arguments as attributes."""

    @classmethod
    def _get_param_names(cls) -> list[str]:
        return [] if cls is Estimator else list(super()._get_param_names())

    def fit(self: Fitted, X: Any, y: Any = None, *, labels: Any = None) -> Fitted:
        """Fits the map, and returns the estimator.

        Parameters
        ----------
        X : array-like, sparse matrix, DataArray or path
            The rows, or their distances if `metric="precomputed"`.
        y : ignored
            It is there because a Pipeline passes it.
        labels : array-like of shape (n_samples,), default=None
            Classes that the report scores the map by.
        """
        return self._fit_any(X, labels)

    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> Any:
        """Fits the map as `fit` does, and returns `embedding_`."""
        return self.fit(X, y, **fit_params).embedding_

    def transform(self, X: Any) -> Any:
        """Places new rows. A row's place depends on the model and that row alone.

        Parameters
        ----------
        X : array-like, sparse matrix, DataArray or path
            Rows with the columns of the fit, or their distances to the fitted rows if `metric="precomputed"`.

        Returns
        -------
        places : ndarray or DataArray of shape (n_samples, n_components)
            NaN for rows with missing values. A DataArray that Dask backs gives a lazy result.
        """
        check_is_fitted(self)
        if hasattr(X, "columns"):
            validate_data(self, X, reset=False, skip_check_array=True)
        if self._measure:
            table = Table.of(X, getattr(self, "kind", "auto"), getattr(self, "nodata", None), self._measure.columns)
            self._check_width(table.width)
            return table.spread(self._given_out(self._place_measured(self._measure, table.values)))
        if self._graph:
            matrix = X if sparse.issparse(X) else with_every_entry(check_array(X))
            self._check_width(matrix.shape[1])
            return self._given_out(self._place_on_graph(self._graph, Graph.of(matrix, keep_diagonal=True)))
        if self._places_lazily(X):
            from .cluster import transform

            return transform(self, X)
        self._require_all_distances(X)
        source = source_of(X, nodata=getattr(self, "nodata", None), model=self._model.schema)
        if not is_files(X):  # the readers check those
            schema = source.rows.schema
            check_columns(schema["columns"], schema["column_names"], self._model.schema, type(self).__name__)
        placed = self._place(source)
        warn(source.warnings_so_far())
        if is_files(X) or hasattr(X, "columns"):  # a bare array is often a grid that is meant to reach far
            warn([far] if (far := self._model.far_columns_warning(source.rows)) else [])
        return source.shaped(self._given_out(placed))

    def inverse_transform(
        self, X: Any, *, n_neighbors: int | str = "auto", neighbors_from: str = "map", local_scale: bool = True
    ) -> Any:
        """Turns positions on the map back into rows, spectra or images. The options are those of `lowland invert`."""
        self._require_rows("inverse_transform")
        positions = positions_of(X)
        if self._factor is not None:
            positions = (positions / self._factor).astype(np.float32)
        settings = {
            "neighbors": to_setting("n_neighbors", n_neighbors),
            "neighbors-from": to_setting("neighbors_from", neighbors_from),
            "local-scale": to_setting("local_scale", local_scale),
        }
        with reworded_errors():
            rows, far = self._model.invert(positions.reshape(-1, positions.shape[-1]), settings, self._threads())
        if far:
            warn([f"{far} of the {len(rows)} answers lie far from the fitted data, and are extrapolations."])
        shape = value_shape_of(self._model.schema)
        if not _cubes.is_labelled_array(X):
            return rows.reshape(positions.shape[:-1] + shape)
        trailing = self._value_axes or _cubes.Axes(("band",) if len(shape) == 1 else _IMAGE_AXES[: len(shape)], {}, {})
        values = rows.reshape(positions.shape[:-1] + shape + (1,) * (len(trailing.names) - len(shape)))
        return _cubes.Axes.of_rows(_cubes.bands_last(X), positions.ndim - 1).label(values, trailing)

    def save(self, path: PathLike) -> None:
        """Writes the model file that `lowland.load`, `lowland apply` and the C++ library read."""
        self._whole_model("save").save(os.fspath(path))

    # What a class may say about its method.

    def _translate(self, parameters: dict[str, Any], rows: int) -> str:
        """Returns the method's name. It removes the parameters that are not options of that method, or refuses them."""
        return self._method

    def _parameters_for(self, method: str, parameters: dict[str, Any]) -> dict[str, Any]:
        """The way back, for a model that was loaded."""
        return parameters

    def _describe(self, measures: dict[str, float]) -> None:
        """Sets the attributes that come from the report."""
        if "iterations" in measures:
            self.n_iter_ = int(measures["iterations"])

    def _takes_distances(self) -> bool:
        return _is_word(getattr(self, "metric", None), "precomputed")

    def _metric(self, rows: int) -> tuple[Any, dict[str, Any]]:
        """The metric and its parameters."""
        return self.metric, dict(getattr(self, "metric_params", None) or {})

    def _is_own_metric(self, metric: Any) -> bool:
        return _is_word(metric, *METHODS[self._method].options["metric"].words)

    def _neighbors_to_find(self, settings: dict[str, Setting]) -> int:
        """With a metric that the library lacks, how many of each row's neighbours it must be given."""
        count = settings.get("neighbors", METHODS[self._method].options["n_neighbors"].default)
        return _MOST_AUTOMATIC_NEIGHBORS if isinstance(count, str) else int(count)

    def _solve(self, job: Job) -> Outcome:
        def announce(stage: str) -> None:
            print(f"[{type(self).__name__}] {stage}", file=sys.stderr)

        rest = job.guidance, self._threads(), announce if self.verbose else None
        with reworded_errors():
            if isinstance(job.data, Graph):
                model, places, report, diagnostics = _core.fit_graph(job.data.parts, job.method, job.settings, *rest)
            else:
                model, places, report, diagnostics = _core.fit(
                    job.data, job.method, job.settings, job.classes, job.controls, *rest
                )
        return Outcome(model, places, json.loads(report), diagnostics)

    def _factor_for(self, outcome: Outcome) -> Any:
        return None

    def _given_out(self, places: NDArray[Any]) -> NDArray[Any]:
        """The model's coordinates as the caller gets them."""
        return places if self._factor is None else (places * self._factor).astype(np.float32)

    def _fitted_places(self, outcome: Outcome) -> NDArray[Any]:
        return self._given_out(outcome.coordinates)

    # Settings.

    def _threads(self) -> int:
        return thread_count(getattr(self, "n_jobs", None))

    def _plain_metric(self, rows: int) -> tuple[Any, dict[str, Any]]:
        """The same as `_metric`, with one name for the Euclidean distance."""
        metric, parameters = self._metric(rows)
        if _is_word(metric, "minkowski") and parameters in ({}, {"p": 2}) or _is_word(metric, "l2"):
            return "euclidean", {}
        if parameters and (self._is_own_metric(metric) or self._takes_distances()):
            raise InputError(f"metric_params must be None, since metric={metric!r} has no parameters")
        return metric, parameters

    def _settings(self, rows: int, measured: bool = False) -> tuple[str, dict[str, Setting]]:
        parameters = {name: getattr(self, name) for name in self._defaults if name not in _OWN_PARAMETERS}
        parameters["random_state"] = seed_of(parameters["random_state"])
        if not isinstance(parameters.get("init"), str | None):
            parameters["init"] = self._defaults["init"]  # the array goes with the guidance
        method = self._translate(parameters, rows)
        parameters["metric"] = "euclidean" if measured or self._takes_distances() else self._plain_metric(rows)[0]
        settings = {}
        for name, value in parameters.items():
            option = METHODS[method].options.get(name)
            if option is None and value not in (None, self._defaults[name]):
                raise InputError(f"{name} does not apply to the method {method}, which the other parameters ask for")
            if option is None or value is None:
                continue
            # The library treats a default more leniently than a value that was asked for.
            is_default = to_setting(name, value) == option.default and value == self._defaults.get(name)
            if name in _ALWAYS_ASKED or not is_default:
                settings[option.name] = to_setting(name, value)
        return method, settings

    def _placing_settings(self) -> dict[str, Setting]:
        """Options such as `placement`, where they have been changed since the fit."""
        method = METHODS.get(self._model.method)
        return {
            option.name: to_setting(name, getattr(self, name))
            for name, option in (method.options if method else {}).items()
            if option.at_apply and getattr(self, name) not in (None, self._model.settings[option.name])
        }

    # Fitting.

    def _require_all_distances(self, X: Any) -> None:
        if self._takes_distances() and not is_files(X):
            check_array(X, accept_sparse=True, ensure_2d=False, input_name="the precomputed distances")

    def _source_to_fit(self, X: Any) -> Source:
        if not self._defaults:
            raise InputError("this model can place rows but cannot be fitted again; use the estimator of a method")
        if self._takes_distances() and self.kind not in ("auto", "distances"):
            raise InputError(f"kind={self.kind!r} contradicts precomputed distances; leave it out")
        if not traits_of(self._method).weighs_pairs:
            self._require_all_distances(X)
        kind = "distances" if self._takes_distances() else self.kind
        return source_of(X, kind, self.nodata, wavelengths=self.prepare != "none")

    def _with_start(self, guidance: Guidance) -> Guidance:
        if not isinstance(getattr(self, "init", None), str | None):
            guidance.setdefault("start", self.init)
        if "start" in guidance:
            start = positions_of(guidance["start"])
            guidance["start"] = start.reshape(-1, start.shape[-1])
        return guidance

    def _fit_any(self: Fitted, X: Any, labels: Any, **guidance: Any) -> Fitted:
        """Takes the way that suits the input and the metric."""
        guidance = self._with_start(guidance)
        if self._takes_distances() and self._takes_graphs and is_partial(X):
            return self._fit_graph(Graph.of(X), labels, guidance)
        if self._defaults and not self._takes_distances():
            metric, parameters = self._plain_metric(X.shape[0] if len(getattr(X, "shape", ())) == 2 else sys.maxsize)
            too_wide = is_too_large_to_fill(X)
            if not self._is_own_metric(metric) or (too_wide and metric == "euclidean" and self._takes_graphs):
                return self._fit_measured(Table.of(X, self.kind, self.nodata), metric, parameters, labels, guidance)
        return self._fit(self._source_to_fit(X), labels, guidance=guidance)

    def _fit(
        self: Fitted,
        source: Source,
        labels: Any,
        controls: Controls | None = None,
        guidance: Guidance | None = None,
        **fixed: Setting,
    ) -> Fitted:
        method, settings = self._settings(source.rows.count)
        classes = source.labels_or_own(labels)
        outcome = self._solve(
            Job(source.rows, method, settings | fixed, self._with_start(guidance or {}), classes, controls)
        )
        self._take_over(outcome, source.notes, source.warnings_so_far())
        self.embedding_, self._value_axes = source.shaped(self._fitted_places(outcome)), source.value_axes
        shape = row_shape_of(source.rows)
        self.diagnostics_ = {key: values.reshape(shape) for key, values in outcome.diagnostics.items()}
        warn(self.report_["warnings"])
        return self

    def _refuse_preparation(self, cause: str) -> None:
        for name in "prepare", "scale", "missing", "labelled_only":
            if getattr(self, name) != self._defaults[name]:
                raise InputError(f"{name} does not go with {cause}; prepare the rows in an earlier step of a Pipeline")

    def _fit_graph(self: Fitted, graph: Graph, labels: Any, guidance: Guidance) -> Fitted:
        self._refuse_preparation("a graph of neighbours")
        outcome = self._solve(Job(graph, *self._settings(graph.count, measured=True), guidance))
        self._take_over(outcome, [], [] if labels is None else [_UNSCORED])
        self._graph, self.n_features_in_, self.diagnostics_ = graph, graph.count, {}
        self.embedding_ = self._fitted_places(outcome)
        warn(self.report_["warnings"])
        return self

    def _sample_to_measure(self, count: int, settings: dict[str, Setting]) -> NDArray[np.intp]:
        usual = METHODS[self._method].options["fit_rows"].default
        most = settings.get("fit-rows", usual if self._takes_graphs else MOST_ROWS_FOR_ALL_PAIRS)
        if isinstance(most, str) or not 2 <= most < count:
            return np.arange(count)
        seed = settings.get("seed", 0)
        random = np.random.default_rng(int(seed) if isinstance(seed, numbers.Real) and seed >= 0 else 0)
        return np.sort(random.choice(count, int(most), replace=False))

    def _fit_measured(
        self: Fitted, table: Table, metric: Any, parameters: dict[str, Any], labels: Any, guidance: Guidance
    ) -> Fitted:
        """scikit-learn measures the rows, and the library sees their distances, or a graph if they are many."""
        self._refuse_preparation(f"metric={metric!r}")
        count = table.values.shape[0]
        if count == 0:
            raise InputError("all rows have missing values")
        method, settings = self._settings(count, measured=True)
        chosen = self._sample_to_measure(count, settings)
        inputs = np.flatnonzero(table.usable)[chosen]
        if "pair_weights" in guidance:
            guidance["pair_weights"] = np.ascontiguousarray(guidance["pair_weights"][np.ix_(inputs, inputs)])
        if "start" in guidance and len(guidance["start"]) == len(table.usable):
            guidance["start"] = guidance["start"][inputs]
        source = table.source
        classes = (
            source.labels_or_own(labels) if source else None if labels is None else encode_labels(labels, (count,))
        )
        measure = Measure.among(metric, parameters, table.values[chosen], table.columns)
        data: _core.Rows | Graph
        if self._takes_graphs and len(chosen) > MOST_PAIRED_ROWS:
            data = measure.graph(self._neighbors_to_find(settings), _radius_in(settings))
        else:
            data = source_of(measure.distances(), "distances").rows
        outcome = self._solve(Job(data, method, settings, guidance, classes and (classes[0][inputs], classes[1])))

        notes = [f"Distances were measured by scikit-learn, with metric={metric!r}."]
        warnings = list(source.warnings_so_far()) if source else []
        if len(chosen) < count:
            notes += [f"Fitted on a random {len(chosen)} of the {count} rows; --fit-rows changes this."]
        if count < len(table.usable):
            warnings += [f"Left out {len(table.usable) - count} of the {len(table.usable)} rows, for missing values."]
        self._take_over(outcome, notes, warnings + ([_UNSCORED] if classes and isinstance(data, Graph) else []))
        self._measure, self._graph = measure, data if isinstance(data, Graph) else None
        self.n_features_in_ = table.width
        if table.names:
            self.feature_names_in_ = np.array(table.names, dtype=object)
        fitted = self._fitted_places(outcome)
        places = np.empty((count, fitted.shape[1]), fitted.dtype)
        places[chosen], rest = fitted, np.setdiff1d(np.arange(count), chosen)
        places[rest] = self._given_out(self._place_measured(measure, table.values[rest]))
        self.embedding_, self.diagnostics_ = table.spread(places), {}
        for key, values in outcome.diagnostics.items():
            whole = np.full(len(table.usable), np.nan, np.float32)
            whole[inputs] = values
            self.diagnostics_[key] = whole.reshape(self.embedding_.shape[:-1])
        warn(self.report_["warnings"])
        return self

    def _take_over(self, outcome: Outcome, notes: list[str], warnings: list[str]) -> None:
        fields = outcome.report
        fields["notes"][:0], fields["warnings"][:0] = notes, warnings
        self._adopt(outcome.model, outcome.coordinates, Report(fields))
        self._factor = self._factor_for(outcome)

    def _forget(self) -> None:
        for name in [name for name in vars(self) if name.endswith("_") or name in _FITTED_STATE]:
            delattr(self, name)

    def _adopt(self, model: _core.Model, embedding: Any, report: Report | None) -> None:
        self._forget()
        self._model, self._value_axes, self.embedding_ = model, None, embedding
        self._n_features_out, self.n_features_in_ = model.dims, model.schema["columns"]
        if model.schema["kind"] == "table" and model.schema["column_names"]:
            self.feature_names_in_ = np.array(model.schema["column_names"], dtype=object)
        if report is not None:
            self.report_ = report
            self._describe(report.measures)

    # Placing.

    def _check_width(self, columns: int) -> None:
        if columns != self.n_features_in_:
            name = type(self).__name__
            raise InputError(
                f"X has {columns} features, but {name} is expecting {self.n_features_in_} features as input"
            )

    def _places_lazily(self, X: Any) -> bool:
        model = self._model
        by_pixels = model.schema["kind"] in ("scene", "table") and model.settings.get("kernel") != "bilateral"
        return by_pixels and self._factor is None and _cubes.is_labelled_array(X) and bool(X.chunks)

    def _place(self, source: Source) -> NDArray[np.float32]:
        with reworded_errors():
            return self._model.apply(source.rows, self._placing_settings(), self._threads())

    def _place_on_graph(self, fitted: Graph, fresh: Graph) -> NDArray[np.float32]:
        with reworded_errors():
            return _core.place_on_graph(self._model, fitted.parts, fresh.parts, self._threads())

    def _place_measured(self, measure: Measure, rows: Any) -> NDArray[np.float32]:
        parts = [np.empty((0, self._model.dims), np.float32)]
        for first in range(0, rows.shape[0], step := 50_000 if self._graph else 1000):
            some, used = rows[first : first + step], self._model.settings
            if self._graph:
                count = max(_LEAST_PLACING_NEIGHBORS, int(used["neighbors"]))
                parts.append(self._place_on_graph(self._graph, measure.graph(count, _radius_in(used), some)))
            else:
                parts.append(self._place(source_of(measure.distances(some), model=self._model.schema)))
        return np.concatenate(parts)

    # What only some fits can do.

    def _require_rows(self, job: str) -> None:
        check_is_fitted(self)
        if self._measure or self._graph or not hasattr(self, "_model"):
            words = ", ".join(METHODS[self._method].options["metric"].words)
            raise InputError(
                f"{job} needs a map of rows under one of Lowland's own metrics ({words}), and this one was made from "
                "another metric, a graph or affinities. A pickle keeps the estimator"
            )

    def _whole_model(self, job: str) -> _core.Model:
        """The model, if it gives this estimator's places by itself."""
        self._require_rows(job)
        if self._factor is not None:
            raise InputError(
                f"{job} would lose the scale of this map; use the class of the same name in lowland, without whiten. A "
                "pickle keeps the estimator"
            )
        return self._model

    def _fitted_input(self) -> tuple[Any, Any, dict[str, Any]]:
        """The rows of the fit, or their distances, with the metric that scikit-learn compares them by."""
        check_is_fitted(self)
        if self._measure:
            return self._measure.rows, self._measure.metric, self._measure.parameters
        used = self._model.settings
        if self._graph or (used["metric"], used["scale"], used["prepare"]) != ("euclidean", "none", "none"):
            raise AttributeError("this is there only for a fit of distances, or of rows as they were given")
        return self._model.sampled_input(), "precomputed" if self._takes_distances() else "euclidean", {}

    def _model_to_draw(self) -> _core.Model | None:
        """The model, if its rows are those of `embedding_`."""
        return None if self._measure or self._graph else getattr(self, "_model", None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the parameters that were added since."""
        super().__setstate__(self._defaults | state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._takes_distances()
        tags.input_tags.allow_nan = not self._takes_distances() or traits_of(self._method).weighs_pairs
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags


def _is_word(value: Any, *words: str) -> bool:
    return isinstance(value, str) and value in words


def _radius_in(settings: dict[str, Setting]) -> float | None:
    radius = settings.get("radius", "none")
    return None if isinstance(radius, str) else radius


def with_guidance(job: Job, **more: Any) -> Job:
    return replace(job, guidance=job.guidance | more)


_OWN_PARAMETERS = ("kind", "nodata", "n_jobs", "verbose", "metric_params")
_ALWAYS_ASKED = ("perplexity",)  # so that one which must be lowered is a warning
_FITTED_STATE = ("_model", "_measure", "_graph", "_factor")
_IMAGE_AXES = ("line", "column", "channel")
_MOST_AUTOMATIC_NEIGHBORS = 40
_LEAST_PLACING_NEIGHBORS = 8
_UNSCORED = "The labels were not used, since a map that is made from a graph of neighbours is not scored."
