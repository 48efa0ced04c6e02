"""Checks of the parameters that other libraries have and Lowland's methods do not."""

import math
import numbers
from typing import Any

from ._core import InputError


def _shown(value: Any) -> str:
    return repr(value) if isinstance(value, str | numbers.Number | None) else f"<{type(value).__name__}>"


def take(
    parameters: dict[str, Any], name: str, accepted: tuple[Any, ...], reason: str = "there is no such choice"
) -> Any:
    """Removes the parameter, and returns its value if that is one of those `accepted`."""
    value = parameters.pop(name)
    if isinstance(value, str | numbers.Number | None) and value in accepted:
        return value
    raise InputError(f"{name}={_shown(value)} is not supported: {reason}. Use {' or '.join(map(repr, accepted))}")


def number(name: str, value: Any, least: float = 0, *, above: bool = False, whole: bool = False) -> float:
    """The value, if it is finite and at least `least`, or with `above` more than that."""
    found = float(value) if isinstance(value, numbers.Integral if whole else numbers.Real) else math.nan
    if math.isfinite(found) and (found > least if above else found >= least):
        return found
    rule = f"above {least:g}" if above else f"of {least:g} or more"
    raise InputError(f"{name} must be a {'whole ' * whole}number {rule}, not {_shown(value)}")


def grant(parameters: dict[str, Any], *names: str) -> None:
    """Removes tolerances and limits of solvers. Lowland's reach full accuracy, and so meet every one."""
    for name in names:
        if (value := parameters.pop(name)) not in (None, "auto"):
            number(name, value)


def settle(parameters: dict[str, Any], name: str, value: Any, cause: str) -> None:
    if parameters[name] not in ("auto", None, value):
        raise InputError(f"{cause} asks for {name}={value!r}, not {parameters[name]!r}; give only one of the two")
    parameters[name] = value
