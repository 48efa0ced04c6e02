"""Runs the installed scikit-learn's tests of sklearn.manifold with Lowland in its place.

    scikit_learn_tests.py [MODULE [PYTEST OPTIONS]]

MODULE is lowland.manifold, or lowland. Only the tests that call a public name count.
"""

import functools
import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
import sklearn.manifold

LEAST_SHARE = 0.85


class Tally:
    """A plugin that keeps the outcome of each test that called Lowland."""

    def __init__(self) -> None:
        self.called = False
        self.passed: list[str] = []
        self.failed: list[str] = []

    def watched(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def call(*positional: Any, **keywords: Any) -> Any:
            self.called = True
            return function(*positional, **keywords)

        return call

    def pytest_runtest_setup(self) -> None:
        self.called = False

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" and self.called and not report.skipped:
            (self.passed if report.passed else self.failed).append(report.nodeid.rpartition("/")[2])


def substitute(ours: Any, tally: Tally) -> None:
    """The tests also import the public names from the private modules that define them."""
    homes = [module for name, module in sys.modules.items() if name.startswith("sklearn.manifold")]
    for name in sklearn.manifold.__all__:
        original, stand_in = getattr(sklearn.manifold, name), getattr(ours, name)
        if isinstance(stand_in, type):
            stand_in.__init__ = tally.watched(stand_in.__init__)
        else:
            stand_in = tally.watched(stand_in)
        for home in homes:
            if getattr(home, name, None) is original:
                setattr(home, name, stand_in)


def main(module: str = "lowland.manifold", *options: str) -> int:
    tally = Tally()
    substitute(importlib.import_module(module), tally)
    tests = Path(sklearn.manifold.__file__).with_name("tests")
    quiet = ["-q", "--tb=no", "-rN", "--disable-warnings", "-p", "no:cacheprovider"]
    pytest.main([str(tests), f"--rootdir={tests}", *quiet, *options], plugins=[tally])
    count = len(tally.passed) + len(tally.failed)
    print(*(f"failed: {name}" for name in tally.failed), sep="\n")
    share = len(tally.passed) / max(count, 1)
    print(
        f"With {module}, {len(tally.passed)} of {count} tests of scikit-learn {sklearn.__version__} pass: {share:.1%}."
    )
    return int(share < LEAST_SHARE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
