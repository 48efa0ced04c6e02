"""Low-dimensional maps of scenes, collections of images and tables. `lowland.cluster` runs them on Dask."""

from . import _core, _methods
from . import manifold as manifold
from ._classes import Classifier, Groups, classify
from ._core import InputError
from ._embed import Run, embed
from ._estimator import Estimator
from ._explore import Explorer, explore
from ._files import Files, read
from ._functions import locally_linear_embedding, smacof, spectral_embedding, trustworthiness
from ._library import Matches, match, similarity
from ._load import load
from ._methods import (
    LAMP,
    LFDA,
    LMNN,
    SNE,
    SOM,
    CauchyEmbedding,
    CurvilinearComponents,
    GaussianEmbedding,
    Isotop,
    MafeBR,
    MafeE,
    MafeH,
    MafeUR,
    Sammon,
    SphericalSNE,
)
from ._neighbor_maps import TSNE, UMAP
from ._plot import Figure, plot
from ._prepare import Prepare
from ._raster import to_raster
from ._report import MapWarning, Report
from ._scaling import MDS, PCA, ClassicalMDS, NonmetricMDS
from ._score import score
from ._search import Search, search
from ._spectral import Isomap, LocallyLinearEmbedding, SpectralEmbedding

__version__: str = _core.version
__all__ = [
    "LAMP",
    "LFDA",
    "LMNN",
    "MDS",
    "PCA",
    "SNE",
    "SOM",
    "TSNE",
    "UMAP",
    "CauchyEmbedding",
    "ClassicalMDS",
    "Classifier",
    "CurvilinearComponents",
    "Estimator",
    "Explorer",
    "Figure",
    "Files",
    "GaussianEmbedding",
    "Groups",
    "InputError",
    "Isomap",
    "Isotop",
    "LocallyLinearEmbedding",
    "MafeBR",
    "MafeE",
    "MafeH",
    "MafeUR",
    "MapWarning",
    "NonmetricMDS",
    "Prepare",
    "Matches",
    "Report",
    "Run",
    "Sammon",
    "Search",
    "SpectralEmbedding",
    "SphericalSNE",
    "classify",
    "embed",
    "explore",
    "load",
    "locally_linear_embedding",
    "match",
    "plot",
    "read",
    "score",
    "search",
    "smacof",
    "spectral_embedding",
    "to_raster",
    "trustworthiness",
    "similarity",
]

for _name, _class in _methods.remaining_estimators().items():
    globals()[_name] = _class
    __all__ += [_name]

# Pickles name a class by its module, and must outlive any renaming of the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
