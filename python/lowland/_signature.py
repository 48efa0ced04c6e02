"""Completes an estimator from the table of methods, so that no option or default is written down twice."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from ._estimator import Estimator
from ._table import METHODS
from ._wording import reworded

Class = TypeVar("Class", bound=type[Estimator])

ESTIMATORS: dict[str, type[Estimator]] = {}

_SHARED = {
    "kind": ("auto", "'table', 'scene', 'images' or 'distances'. By default 2 axes are a table, and 3 a scene."),
    "nodata": (None, "A value that means 'missing', such as -9999."),
    "n_jobs": (None, "Threads to use. None is every core; the result is the same."),
    "verbose": (0, "Print each stage of the fit to standard error."),
}


def _documentation(summary: str, defaults: dict[str, Any], helps: dict[str, str]) -> str:
    entries = (
        f"{name} : default={default!r}\n"
        + textwrap.fill(helps.get(name, "As in scikit-learn."), 100, initial_indent="    ", subsequent_indent="    ")
        for name, default in defaults.items()
    )
    return "\n".join([summary, "", "Parameters", "----------", *entries])


def with_options(*methods: str) -> Callable[[Class], Class]:
    """The class stands for these methods. Its `**options` become those options of the first that it does not name."""
    method = METHODS[methods[0]]
    table = {name: (option.to_value(option.default), option.help) for name, option in method.options.items()}
    table |= _SHARED

    def complete(cls: Class) -> Class:
        this, *declared, _ = inspect.signature(cls.__init__).parameters.values()
        if "__init__" not in vars(cls):
            declared = [declared[0].replace(default=table["n_components"][0])]
        named = {parameter.name for parameter in declared}
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            for name, (default, _) in table.items()
            if name not in named
        ]
        signature = inspect.Signature([*declared, *keywords])

        def __init__(self: Estimator, *positional: Any, **given: Any) -> None:
            try:
                arguments = signature.bind(*positional, **given)
            except TypeError as error:
                raise TypeError(f"{cls.__name__}() {error}; help(lowland.{cls.__name__}) lists its own") from None
            arguments.apply_defaults()
            for name, value in arguments.arguments.items():
                setattr(self, name, value)

        vars(__init__)["__signature__"] = inspect.Signature([this, *declared, *keywords])
        cls.__init__ = __init__  # type: ignore[method-assign]
        cls._method = methods[0]
        cls._defaults = {name: parameter.default for name, parameter in signature.parameters.items()}
        summary = inspect.cleandoc(f"{method.summary}\n\n{inspect.cleandoc(cls.__doc__ or '')}")
        cls.__doc__ = _documentation(summary, cls._defaults, {name: reworded(each[1]) for name, each in table.items()})
        ESTIMATORS.update(dict.fromkeys(methods, cls))
        return cls

    return complete
