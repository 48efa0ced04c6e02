"""The search for the minima of a function, guided by a map of those found so far."""

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import InputError
from ._report import warn
from ._source import positions_of
from ._table import seed_of, thread_count

Objective = Callable[[NDArray[np.float64]], Any]
Bounds = Mapping[str, tuple[float, float]] | Sequence[tuple[float, float]]


class _Evaluator:
    """Answers as the binding expects: numbers, the reason for a failure, or None to end the search."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._ending: BaseException | None = None

    def __call__(self, point: NDArray[np.float64]) -> list[float] | str | None:
        try:
            return [float(value) for value in np.ravel(self._objective(point))]
        except Exception as error:
            return f"{type(error).__name__}: {error}"
        except BaseException as ending:
            self._ending = ending
            return None

    def run(self, work: Callable[[], Any]) -> Any:
        """Passes on a KeyboardInterrupt or SystemExit that the objective raised during `work`."""
        self._ending = None
        try:
            return work()
        except RuntimeError:
            if self._ending:
                raise self._ending from None
            raise


class Search:
    """What `search` returns. Each array has a row for each distinct minimum, the lowest first.

    Attributes
    ----------
    parameters, values : the minima, and the objective there.
    positions : their places on the map, for `lowland.plot` and for `explore`.
    generations : 0 for those from random starts, and one more for each exploration.
    evaluations : the calls of the objective so far.
    """

    parameters: NDArray[np.float64]
    values: NDArray[np.float64]
    positions: NDArray[np.float32]
    generations: NDArray[np.int64]

    def __init__(self, state: _core.Search, evaluator: _Evaluator, threads: int) -> None:
        self._state, self._evaluator, self._threads = state, evaluator, threads
        self._busy = threading.Lock()
        self.evaluations = 0
        self._record()

    def explore(self, positions: Any) -> None:
        """Turns positions on the map into parameters, descends from each, and adds the minima as a generation."""
        places = positions_of(positions)
        if places.shape[1:] != (2,):
            raise InputError(f"the positions must have the shape (n, 2), not {places.shape}")
        with self._busy:
            self._evaluator.run(lambda: self._state.explore(places, self._threads))
            self._record()

    def _record(self) -> None:
        self.parameters, self.values, self.positions, self.generations = self._state.minima()
        evaluations, failed, first_failure = self._state.last_effort()
        self.evaluations += evaluations
        if failed:
            warn([f"{failed} of {evaluations} evaluations failed, the first with {first_failure}"])

    def __repr__(self) -> str:
        return f"<Search: {len(self.values)} minima, the lowest {self.values[0]:.6g}, {self.evaluations} evaluations>"


def search(
    objective: Objective,
    bounds: Bounds,
    *,
    residuals: bool = False,
    starts: int = 100,
    rounds: int = 3,
    evaluations: int | None = None,
    random_state: Any = None,
    n_jobs: int = 1,
) -> Search:
    """Descends from `starts` random points, then for each of `rounds` from as many around the best minima on the map.

    `objective` takes an array of parameters inside `bounds`, a (low, high) for each. It returns a number or, with
    `residuals`, an array whose sum of squares is minimised. An exception or NaN fails that evaluation alone.
    `evaluations` is the most for one start: by default 250 × (parameters + 1). With `n_jobs`, several threads call the
    objective at once.
    """
    named = bounds if isinstance(bounds, Mapping) else {f"p{i + 1}": pair for i, pair in enumerate(bounds)}
    if any(np.shape(pair) != (2,) for pair in named.values()):
        raise InputError("bounds must hold a (low, high) for each parameter")
    ranges = [(float(low), float(high)) for low, high in named.values()]
    most = 250 * (len(ranges) + 1) if evaluations is None else evaluations
    seed, threads = seed_of(random_state), thread_count(n_jobs)
    counts = {"starts": (starts, 1), "rounds": (rounds, 0), "evaluations": (most, 2), "random_state": (seed, 0)}
    for name, (count, least) in counts.items():
        if not isinstance(count, int | np.integer) or count < least:
            raise InputError(f"{name} must be a whole number of {least} or more, not {count!r}")

    evaluator = _Evaluator(objective)
    state = evaluator.run(lambda: _core.search(evaluator, list(named), ranges, residuals, starts, most, seed, threads))
    found = Search(state, evaluator, threads)
    for _ in range(rounds):
        found.explore(state.around_best(starts))
    return found
