"""Stands in for `sklearn.manifold`: write `from lowland import manifold`.

Its classes are those of `lowland`, with scikit-learn's conventions where the two differ. All but `TSNE` answer in
float64 unless X is float32, though they work in single precision.
"""

from .._functions import locally_linear_embedding, smacof, spectral_embedding, trustworthiness
from ._classes import MDS, TSNE, ClassicalMDS, Isomap, LocallyLinearEmbedding, SpectralEmbedding

__all__ = [
    "MDS",
    "TSNE",
    "ClassicalMDS",
    "Isomap",
    "LocallyLinearEmbedding",
    "SpectralEmbedding",
    "locally_linear_embedding",
    "smacof",
    "spectral_embedding",
    "trustworthiness",
]

for _class in MDS, TSNE, ClassicalMDS, Isomap, LocallyLinearEmbedding, SpectralEmbedding:
    _class.__module__ = __name__
