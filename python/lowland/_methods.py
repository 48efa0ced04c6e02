"""The estimators whose parameters are just the options of their method.

The released classes are written out, so that type checkers and editors know them. A method needs no class here:
`remaining_estimators` makes one from its entry.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._core import InputError
from ._estimator import Estimator, Fitted
from ._signature import ESTIMATORS, with_options
from ._source import positions_of
from ._table import METHODS, traits_of


@with_options("sammon")
class Sammon(Estimator):
    pass


@with_options("cca")
class CurvilinearComponents(Estimator):
    pass


@with_options("isotop")
class Isotop(Estimator):
    pass


@with_options("som")
class SOM(Estimator):
    pass


@with_options("sne")
class SNE(Estimator):
    pass


@with_options("spherical-sne")
class SphericalSNE(Estimator):
    pass


@with_options("cauchy")
class CauchyEmbedding(Estimator):
    pass


@with_options("gaussian")
class GaussianEmbedding(Estimator):
    pass


@with_options("mafe-br")
class MafeBR(Estimator):
    pass


@with_options("mafe-ur")
class MafeUR(Estimator):
    pass


@with_options("mafe-e")
class MafeE(Estimator):
    pass


@with_options("mafe-h")
class MafeH(Estimator):
    pass


@with_options("lamp")
class LAMP(Estimator):
    def fit(
        self: Fitted,
        X: Any,
        y: Any = None,
        *,
        labels: Any = None,
        control_rows: Sequence[int] | None = None,
        control_positions: Any = None,
    ) -> Fitted:
        """Fits the map. The other rows follow the `control_rows`, counted from 0, which may be given positions."""
        if control_rows is None:
            if control_positions is not None:
                raise InputError("control_positions need control_rows, which say whose positions they are")
            return self._fit(self._source_to_fit(X), labels)
        source, rows = self._source_to_fit(X), np.asarray(control_rows)
        if rows.ndim != 1 or rows.dtype.kind not in "iu" or np.any((rows < 0) | (rows >= source.rows.count)):
            raise InputError(f"control_rows must be a list of row numbers from 0 to {source.rows.count - 1}")
        positions = np.empty((0, 0), np.float32) if control_positions is None else positions_of(control_positions)
        return self._fit(source, labels, (rows.tolist(), positions))


class _Supervised(Estimator):
    def fit(self: Fitted, X: Any, y: Any = None, *, labels: Any = None) -> Fitted:
        """Learns the map from the classes in `y` or `labels`, or from those that were read with X."""
        source = self._source_to_fit(X)
        if y is None and labels is None and source.labels is None:
            raise InputError(f"{type(self).__name__} requires y to be passed, but the target y is None")
        if y is not None and labels is not None:
            raise InputError("y and labels are two names for the classes; give only one")
        return self._fit(source, labels if y is None else y)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


@with_options("lfda")
class LFDA(_Supervised):
    pass


@with_options("lmnn")
class LMNN(_Supervised):
    pass


def remaining_estimators() -> dict[str, type[Estimator]]:
    """Makes a class for each method that has none yet, and returns those by their names."""
    made = {}
    for method in [each for each in METHODS if each not in ESTIMATORS]:
        traits = traits_of(method)
        name = traits.estimator or method.title().replace("-", "")
        made[name] = with_options(method)(type(name, (_Supervised if traits.takes_labels else Estimator,), {}))
    return made
