"""The steps of preparation, for a Pipeline."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _core, _cubes
from ._core import InputError
from ._files import row_shape_of
from ._report import warn
from ._source import Source, check_columns, is_files, source_of
from ._table import seed_of, thread_count, to_setting
from ._wording import reworded, reworded_errors


class Prepare(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Prepares rows or spectra as the estimators' `prepare` does, and gives them out for any other estimator.

    Columns that are dead or mostly missing are dropped, and a row with a missing value becomes NaN.

    Parameters
    ----------
    prepare : str or list of str, default='auto'
        'auto', or steps such as 'continuum', 'brightness', 'derivative', 'smooth', 'mnf:10' and 'pca:20', in order.
    wavelengths : array-like of shape (n_features,), default=None
        In nanometres, for an array that does not carry its own.
    kind : {'auto', 'table', 'scene', 'images'}, default='auto'
        What X holds. By default 2 axes are a table, and 3 a scene.
    nodata : float, default=None
        A value that means 'missing', such as -9999.
    random_state : int, RandomState or None, default=0
        Draws the sample that the steps learn from, if there are over 50,000 rows.
    n_jobs : int, default=None
        Threads to use. None is every core; the result is the same.

    Attributes
    ----------
    steps_ : list of str
        The steps that were taken.
    notes_ : list of str
        What each found and did.
    n_features_in_ : int
        The number of columns or bands in the fit.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from lowland import Prepare
    >>> Prepare(["brightness", "pca:2"]).fit_transform(load_iris().data).shape
    (150, 2)
    """

    steps_: list[str]
    notes_: list[str]
    n_features_in_: int

    def __init__(
        self,
        prepare: Any = "auto",
        *,
        wavelengths: Any = None,
        kind: str = "auto",
        nodata: float | None = None,
        random_state: Any = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.prepare = prepare
        self.wavelengths = wavelengths
        self.kind = kind
        self.nodata = nodata
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> "Prepare":
        """Learns what the steps need from X, which is anything that an estimator takes. `y` is ignored."""
        if self.wavelengths is not None and is_files(X):
            raise InputError("wavelengths is for arrays; a file's own are read with it")
        source = source_of(
            X, self.kind, self.nodata, wavelengths=True if self.wavelengths is None else self.wavelengths
        )
        steps = ",".join(self.prepare) if isinstance(self.prepare, list | tuple) else self.prepare
        seed = to_setting("random_state", seed_of(self.random_state))
        # A model keeps the fitted steps, and one principal axis is the least that it can hold besides.
        settings = {"prepare": to_setting("prepare", steps), "seed": seed, "dims": 1, "quality": "no", "fit-rows": 5e4}
        with reworded_errors():
            model, _, text, _ = _core.fit(source.rows, "pca", settings, None, None, {}, thread_count(self.n_jobs), None)
        report, schema = json.loads(text), model.schema
        self._model, self.n_features_in_ = model, schema["columns"]
        self.steps_ = [step for step in str(model.settings["prepare"]).split(",") if step != "none"]
        self.notes_ = [reworded(note) for note in source.notes + report["notes"] if "--fit-rows" not in note]
        self.__dict__.pop("feature_names_in_", None)
        if schema["kind"] == "table" and schema["column_names"]:
            self.feature_names_in_ = np.array(schema["column_names"], dtype=object)
        warn(source.warnings_so_far() + report["warnings"])
        return self

    def transform(self, X: Any) -> Any:
        """The prepared rows as float32, in the shape of X and with its coordinates."""
        check_is_fitted(self)
        source = source_of(X, nodata=self.nodata, model=self._model.schema)
        if hasattr(X, "columns"):
            validate_data(self, X, reset=False, skip_check_array=True)
        if not is_files(X):
            check_columns(
                source.rows.schema["columns"], source.rows.schema["column_names"], self._model.schema, "Prepare"
            )
        with reworded_errors():
            rows = self._model.prepare(source.rows, thread_count(self.n_jobs))
        warn(source.warnings_so_far())
        return self._shaped(rows, source)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names of the columns that are kept or, after a step that mixes them, that step's name and a number."""
        check_is_fitted(self)
        names = getattr(self, "feature_names_in_", None) if input_features is None else input_features
        if names is not None and len(names) != self.n_features_in_:
            raise InputError(f"input_features should have length equal to the {self.n_features_in_} columns of the fit")
        columns = self._model.prepared_columns()
        if min(columns) < 0:
            return np.array([f"{self.steps_[-1].partition(':')[0]}{place}" for place in range(len(columns))], object)
        return np.array([f"x{column}" if names is None else names[column] for column in columns], object)

    def _shaped(self, rows: NDArray[np.float32], source: Source) -> Any:
        columns, axes = self._model.prepared_columns(), source.value_axes
        if min(columns) < 0 or not source.row_axes or not axes or len(axes.names) > 1:
            return source.shaped(rows)
        bands = _cubes.Axes(axes.names, {name: each[columns] for name, each in axes.coordinates.items()}, {})
        return source.row_axes.label(rows.reshape(*row_shape_of(source.rows), -1), bands)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags
