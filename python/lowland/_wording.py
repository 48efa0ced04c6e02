"""The library's messages name the command line's options. These turn them into parameters."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ._core import InputError
from ._table import CLASS_OPTIONS, METHODS, READ_OPTIONS, parameter_name

_OPTIONS = [
    *READ_OPTIONS.values(),
    *CLASS_OPTIONS.values(),
    *(option for method in METHODS.values() for option in method.options.values()),
]
_WORDS = {(option.name, word) for option in _OPTIONS for word in option.words}
_FLAG = re.compile(r"(?<![\w/.-])--([a-z]+(?:-[a-z]+)*)(?: ([a-z0-9-]+))?")


def _as_parameter(flag: re.Match[str]) -> str:
    option, following = flag.groups()
    name = parameter_name(option)
    if following is None:
        return name
    if following.isdigit():
        return f"{name}={following}"
    return f"{name}={following!r}" if (option, following) in _WORDS else f"{name} {following}"


def reworded(message: str) -> str:
    return _FLAG.sub(_as_parameter, message)


@contextmanager
def reworded_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, RuntimeError) as error:
        error.args = (reworded(str(error)),)
        raise
