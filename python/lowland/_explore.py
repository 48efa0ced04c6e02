"""The explorer, which is the program `lowland explore` running beside this process."""

import atexit
import html
import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import tempfile
import urllib.request
import webbrowser
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from . import _cubes
from ._core import InputError
from ._embed import Run
from ._estimator import Estimator
from ._files import PathLike
from ._report import warn
from ._run_folder import write_run

_FRAME_HEIGHT = 720  # pixels


def _program() -> str:
    """The one that was installed with this package, whether or not its environment is active."""
    with suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("lowland") or []:
            if file.name == "lowland":
                return str(file.locate())
    if found := shutil.which("lowland"):
        return found
    raise RuntimeError("the program lowland was not found; install the package again, or put the program on the PATH")


def _notebook_cell() -> int | None:
    """The number of the cell that is running, if this is a notebook's kernel."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return int(shell.execution_count) if hasattr(shell, "kernel") and shell is not None else None


class Explorer:
    """What `explore` returns. It serves `url` until `close`, the end of a `with` block, or the end of Python."""

    def __init__(self, url: str, resources: ExitStack, axes: _cubes.Axes | None = None) -> None:
        self.url = url
        self._resources, self._axes = resources, axes
        self._shown_in: int | None = None
        self._closed = False
        atexit.register(self.close)

    @property
    def selection(self) -> Any:
        """What is selected on the page now: True or False for each row, in the shape of the input.

        Assign such a mask to select from Python. The page shows it when it is next loaded.
        """
        shape, bits = self._shape(), np.frombuffer(self._ask("selection"), np.uint8)
        mask = np.unpackbits(bits, count=int(np.prod(shape)), bitorder="little") if bits.size else np.zeros(shape)
        mask = mask.astype(bool).reshape(shape)
        return self._axes.label(mask, _cubes.Axes((), {}, {})) if self._axes else mask

    @selection.setter
    def selection(self, mask: Any) -> None:
        values, shape = (
            np.asarray(self._axes.arrange(mask) if self._axes and hasattr(mask, "dims") else mask),
            self._shape(),
        )
        if values.dtype != bool or values.shape not in (shape, (np.prod(shape),)):
            raise InputError(f"a selection is an array of True and False, of the shape {shape}")
        self._ask("selection", np.packbits(values.ravel(), bitorder="little").tobytes())

    def _shape(self) -> tuple[int, ...]:
        run = json.loads(self._ask("run"))
        return (run["grid"]["height"], run["grid"]["width"]) if run["grid"] else (run["rows"],)

    def _ask(self, route: str, body: bytes | None = None) -> bytes:
        if self._closed:
            raise RuntimeError("the explorer has been closed; read the selection before you close it")
        request = urllib.request.Request(f"{self.url}api/{route}", body, {"Content-Type": "application/octet-stream"})
        # The server is on this machine, and its address is a secret that no proxy should see.
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return bytes(answer.read())

    def close(self) -> None:
        self._closed = True
        self._resources.close()
        atexit.unregister(self.close)

    def __enter__(self) -> "Explorer":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Explorer at {self.url}>"

    def _repr_html_(self) -> str:
        if self._closed:
            return "<p>The explorer has been closed.</p>"
        address = html.escape(self.url)
        return (
            f'<iframe src="{address}" title="Lowland" style="width:100%;height:{_FRAME_HEIGHT}px;border:0"></iframe>'
            f'<a href="{address}" target="_blank">Open the explorer</a>'
        )

    def _ipython_display_(self) -> None:
        """Once in a cell, though `explore` shows it and the cell may end with it too."""
        cell = _notebook_cell()
        if cell is None or cell != self._shown_in:
            forms = {"text/html": self._repr_html_(), "text/plain": repr(self)}
            sys.modules["IPython"].display.display(forms, raw=True)
        self._shown_in = cell


def _serve(words: list[str], resources: ExitStack) -> tuple[str, list[str]]:
    """Returns the address and the warnings."""
    errors = resources.enter_context(tempfile.TemporaryFile("a+", errors="replace"))  # noqa: SIM115
    command = [_program(), "explore", *words, "--no-browser"]
    server = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors, text=True)
    resources.enter_context(server)
    resources.callback(server.terminate)
    url = server.stdout.readline().strip() if server.stdout else ""
    status = None if url else server.wait()
    errors.seek(0)
    said = errors.read().strip()
    if not url:
        raise (InputError if status == 2 else RuntimeError)(said.removeprefix("lowland: "))
    return url, [line.removeprefix("warning: ") for line in said.splitlines()]


def _axes_of(run: Estimator | Run | PathLike) -> _cubes.Axes | None:
    if isinstance(run, Estimator) and _cubes.is_labelled_array(run.embedding_):
        return _cubes.Axes.of_rows(run.embedding_, run.embedding_.ndim - 1)
    return run._axes if isinstance(run, Run) else None


def explore(
    run: Estimator | Run | PathLike,
    X: Any = None,
    *,
    folder: PathLike | None = None,
    port: int = 0,
    browser: bool = True,
) -> Explorer:
    """Opens a run or its folder, or a fitted estimator with the X that it was fitted on.

    The page opens in the browser or, in a notebook, in the cell. With `browser=False` it opens nowhere.

    An estimator and a copy of X are written to `folder`, where the explorer also saves your selections. Without one,
    they go to a temporary folder that is removed on closing.
    """
    with ExitStack() as resources:
        if isinstance(run, Estimator):
            if X is None:
                raise InputError("give the X that the estimator was fitted on: explore(estimator, X)")
            place = Path(folder or resources.enter_context(tempfile.TemporaryDirectory(prefix="lowland-"))).absolute()
            inputs = write_run(place, run, X)
            # With the input named, one that the map was not made from is an error and not a warning.
            url, _ = _serve([str(place), f"--port={port}", *(f"--input={path}" for path in inputs)], resources)
        elif X is not None or folder is not None:
            raise InputError("X and folder are for an estimator; a run folder knows its own input")
        else:
            url, warnings = _serve([os.path.abspath(run), f"--port={port}"], resources)
            warn(warnings)
        if isinstance(run, Run):
            resources.callback(id, run)  # a temporary folder lasts as long as its run
        explorer = Explorer(url, resources.pop_all(), _axes_of(run))
    if browser and _notebook_cell() is not None:
        explorer._ipython_display_()
    elif browser:
        webbrowser.open(url)
    return explorer
