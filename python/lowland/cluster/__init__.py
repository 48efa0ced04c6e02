"""Maps of more data than one machine holds, on Dask: fit on a sample, then place everything.

The data is a chunked array or DataArray, whose last or band axis holds the values, or a list of scene files.
`scheduler` is a scheduler's address, a `Client`, or one of Dask's names such as "threads". By default it is the
current client, or else threads.
"""

from importlib.util import find_spec

if find_spec("dask") is None:
    raise ModuleNotFoundError("lowland.cluster needs Dask. Run: pip install 'dask[array,distributed]' zarr")

from ._archive import apply
from ._chunks import transform
from ._classes import classify
from ._sampling import fit

__all__ = ["apply", "classify", "fit", "transform"]
