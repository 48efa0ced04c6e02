#include "runs/account/sources.hpp"

#include <algorithm>
#include <array>

namespace lowland::runs {
namespace {

constexpr auto kPublications = std::to_array<Publication>({
    {"pca", "principal component analysis", "Pearson, 1901",
     "K. Pearson, \"On lines and planes of closest fit to systems of points in space\", Philosophical Magazine 2, "
     "1901"},
    {"classical-mds", "classical scaling", "Torgerson, 1952",
     "W. S. Torgerson, \"Multidimensional scaling I: Theory and method\", Psychometrika 17, 1952"},
    {"mds", "metric multidimensional scaling", "Kruskal, 1964",
     "J. Kruskal, \"Multidimensional scaling by optimizing goodness of fit to a nonmetric hypothesis\", Psychometrika "
     "29, 1964"},
    {"sammon", "Sammon's mapping", "Sammon, 1969",
     "J. W. Sammon, \"A nonlinear mapping for data structure analysis\", IEEE Transactions on Computers C-18(5), 1969"},
    {"cca", "curvilinear component analysis", "Demartines and Hérault, 1997",
     "P. Demartines and J. Hérault, \"Curvilinear Component Analysis: A self-organizing neural network for nonlinear "
     "mapping of data sets\", IEEE Transactions on Neural Networks 8(1), 1997"},
    {"isomap", "Isomap", "Tenenbaum et al., 2000",
     "J. B. Tenenbaum, V. de Silva and J. C. Langford, \"A global geometric framework for nonlinear dimensionality "
     "reduction\", Science 290, 2000"},
    {"lle", "locally linear embedding", "Roweis and Saul, 2000",
     "S. Roweis and L. Saul, \"Nonlinear dimensionality reduction by locally linear embedding\", Science 290, 2000"},
    {"modified-lle", "modified locally linear embedding", "Zhang and Wang",
     "Z. Zhang and J. Wang, \"MLLE: Modified Locally Linear Embedding Using Multiple Weights\""},
    {"hessian-lle", "Hessian eigenmaps", "Donoho and Grimes, 2003",
     "D. Donoho and C. Grimes, \"Hessian eigenmaps: Locally linear embedding techniques for high-dimensional data\", "
     "Proceedings of the National Academy of Sciences 100, 2003"},
    {"ltsa", "local tangent space alignment", "Zhang and Zha, 2004",
     "Z. Zhang and H. Zha, \"Principal manifolds and nonlinear dimensionality reduction via tangent space alignment\", "
     "2004"},
    {"laplacian", "Laplacian eigenmaps", "Belkin and Niyogi, 2003",
     "M. Belkin and P. Niyogi, \"Laplacian eigenmaps for dimensionality reduction and data representation\", Neural "
     "Computation 15(6), 2003"},
    {"isotop", "Isotop", "Lee et al.",
     "J. A. Lee, C. Archambeau and M. Verleysen, \"Locally Linear Embedding versus Isotop\""},
    {"som", "a self-organising map", "Kohonen, 2001",
     "T. Kohonen, Self-Organizing Maps, third edition, Springer, 2001"},
    {"lamp", "local affine multidimensional projection", "Joia et al., 2011",
     "P. Joia, D. Coimbra, J. A. Cuminato, F. V. Paulovich and L. G. Nonato, \"Local affine multidimensional "
     "projection\", IEEE Transactions on Visualization and Computer Graphics 17(12), 2011"},
    {"lfda", "local Fisher discriminant analysis", "Sugiyama, 2007",
     "M. Sugiyama, \"Dimensionality reduction of multimodal labeled data by local Fisher discriminant analysis\", "
     "Journal of Machine Learning Research 8, 2007"},
    {"lmnn", "large-margin nearest neighbours", "Weinberger and Saul, 2009",
     "K. Q. Weinberger and L. K. Saul, \"Distance metric learning for large margin nearest neighbor classification\", "
     "Journal of Machine Learning Research 10, 2009"},
    {"cauchy", "Cauchy graph embedding", "Luo et al., 2011",
     "D. Luo, C. Ding, F. Nie and H. Huang, \"Cauchy graph embedding\", ICML, 2011"},
    {"sne", "stochastic neighbour embedding", "Hinton and Roweis, 2002",
     "G. Hinton and S. Roweis, \"Stochastic neighbor embedding\", 2002"},
    {"tsne", "t-SNE", "van der Maaten and Hinton, 2008",
     "L. van der Maaten and G. Hinton, \"Visualizing data using t-SNE\", Journal of Machine Learning Research 9, 2008"},
    {"spherical-sne", "spherical stochastic neighbour embedding", "Lunga and Ersoy",
     "D. Lunga and O. Ersoy, \"Spherical stochastic neighbor embedding of hyperspectral data\", IEEE Transactions on "
     "Geoscience and Remote Sensing"},
    {"umap", "UMAP", "McInnes et al., 2018",
     "L. McInnes, J. Healy and J. Melville, \"UMAP: Uniform Manifold Approximation and Projection for Dimension "
     "Reduction\", 2018"},
    {"mafe-br", "a field embedding with bounded repulsion", "Lunga and Ersoy",
     "D. Lunga and O. Ersoy, \"Nonlinear Dynamic Field Embedding: On Hyperspectral Scene Visualization\""},
    {"mafe-ur", "a field embedding with unbounded repulsion", "Lunga and Ersoy",
     "D. Lunga and O. Ersoy, \"Nonlinear Dynamic Field Embedding: On Hyperspectral Scene Visualization\""},
    {"mafe-e", "a field embedding with exponential forces", "Lunga and Ersoy",
     "D. Lunga and O. Ersoy, \"Nonlinear Dynamic Field Embedding: On Hyperspectral Scene Visualization\""},
    {"mafe-h", "a field embedding with hyperbolic forces", "Lunga and Ersoy",
     "D. Lunga and O. Ersoy, \"Nonlinear Dynamic Field Embedding: On Hyperspectral Scene Visualization\""},
    {"tie", "tied to Sammon's mapping", "Kury et al., 2025",
     "N. Kury, D. Kobak and S. Damrich, \"DREAMS: Preserving both local and global structure in dimensionality "
     "reduction\", 2025"},
    {"bilateral", "a bilateral kernel", "Lunga and Ersoy",
     "D. Lunga and O. Ersoy, \"Nonlinear Dynamic Field Embedding: On Hyperspectral Scene Visualization\""},
    {"mnf", "a minimum noise fraction transform", "Green et al., 1988",
     "A. A. Green, M. Berman, P. Switzer and M. D. Craig, \"A transformation for ordering multispectral data in terms "
     "of image quality with implications for noise removal\", IEEE Transactions on Geoscience and Remote Sensing "
     "26(1), 1988"},
    {"continuum", "continuum removal", "Clark and Roush, 1984",
     "R. N. Clark and T. L. Roush, \"Reflectance spectroscopy: Quantitative analysis techniques for remote sensing "
     "applications\", Journal of Geophysical Research 89(B7), 1984"},
    {"derivative", "a first derivative", "Savitzky and Golay, 1964",
     "A. Savitzky and M. J. E. Golay, \"Smoothing and differentiation of data by simplified least squares "
     "procedures\", Analytical Chemistry 36(8), 1964"},
    {"smooth", "bilateral smoothing over 7 × 7 pixels", "Tomasi and Manduchi, 1998",
     "C. Tomasi and R. Manduchi, \"Bilateral filtering for gray and color images\", ICCV, 1998"},
    {"texture", "statistics of colour and texture, with local binary patterns", "Ojala et al., 2002",
     "T. Ojala, M. Pietikäinen and T. Mäenpää, \"Multiresolution gray-scale and rotation invariant texture "
     "classification with local binary patterns\", IEEE Transactions on Pattern Analysis and Machine Intelligence "
     "24(7), 2002"},
    {"log", "taking logarithms", "", ""},
    {"autolog", "taking logarithms of the columns that span orders of magnitude", "", ""},
    {"clr", "taking centred log-ratios of the concentrations", "Aitchison, 1986",
     "J. Aitchison, The Statistical Analysis of Compositional Data, Chapman and Hall, 1986"},
    {"standard", "standardising each column", "", ""},
    {"range", "scaling each column to its range", "", ""},
    {"robust", "scaling each column by its median and quartiles", "", ""},
    {"brightness", "dividing each row by its length", "", ""},
    {"log", "taking logarithms", "", ""},
    {"trustworthiness", "trustworthiness", "Venna and Kaski, 2001",
     "J. Venna and S. Kaski, \"Neighborhood Preservation in Nonlinear Projection Methods: An Experimental Study\", "
     "ICANN, 2001"},
    {"kappa", "Cohen's kappa", "Cohen, 1960",
     "J. Cohen, \"A coefficient of agreement for nominal scales\", Educational and Psychological Measurement 20, 1960"},
    {"clr", "the centred log-ratio transform", "Aitchison, 1986",
     "J. Aitchison, The Statistical Analysis of Compositional Data, Chapman and Hall, 1986"},
});

}  // namespace

const Publication* publication_on(std::string_view subject) {
  const auto* const found = std::ranges::find(kPublications, subject, &Publication::subject);
  return found == kPublications.end() ? nullptr : found;
}

}  // namespace lowland::runs
