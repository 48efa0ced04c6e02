"""The explorer, which is the program `lowland explore` running beside this process."""

import atexit
import html
import importlib.metadata
import os
import shutil
import subprocess
import tempfile
import webbrowser
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from ._core import InputError
from ._estimator import Estimator
from ._files import PathLike
from ._report import warn
from ._run_folder import write_run


def _program() -> str:
    """The one that was installed with this package, whether or not its environment is active."""
    with suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("lowland") or []:
            if file.name == "lowland":
                return str(file.locate())
    if found := shutil.which("lowland"):
        return found
    raise RuntimeError("the program lowland was not found; install the package again, or put the program on the PATH")


class Explorer:
    """What `explore` returns. It serves `url` until `close`, the end of a `with` block, or the end of Python."""

    def __init__(self, url: str, resources: ExitStack) -> None:
        self.url = url
        self._resources = resources
        atexit.register(self.close)

    def close(self) -> None:
        self._resources.close()
        atexit.unregister(self.close)

    def __enter__(self) -> "Explorer":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Explorer at {self.url}>"

    def _repr_html_(self) -> str:
        return f'<a href="{html.escape(self.url)}" target="_blank">Open the explorer</a>'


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


def explore(
    run: Estimator | PathLike, X: Any = None, *, folder: PathLike | None = None, port: int = 0, browser: bool = True
) -> Explorer:
    """Opens a run folder in the browser, or a fitted estimator with the X that it was fitted on.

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
        explorer = Explorer(url, resources.pop_all())
    if browser:
        webbrowser.open(url)
    return explorer
