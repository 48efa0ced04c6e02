"""Where tasks run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dask.base import named_schedulers


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """What `dask.compute` takes as its scheduler. An address is connected to for as long as this lasts."""
    if not isinstance(scheduler, str) or scheduler in named_schedulers:
        yield scheduler
        return
    from distributed import Client

    with Client(scheduler, set_as_default=False) as client:
        yield client
