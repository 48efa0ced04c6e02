#include "methods/forces/forces.hpp"

#include "methods/forces/laws.hpp"
#include "methods/forces/layout.hpp"

namespace lowland {
namespace {

template <ForceLaw (*kLaw)(Problem&)>
Method method(std::string_view name, std::string summary, std::vector<OptionInfo> own, const LayoutDefaults& defaults) {
  return {{std::string(name), std::move(summary), layout_options(std::move(own), defaults)},
          [](Problem& problem, Report& report) { return lay_out(problem, kLaw(problem), report); },
          name == kSphericalSne ? sphere_placer : plane_placer,
          200'000};
}

OptionInfo sigma_option(Setting value, std::string help, double least = 1e-12) {
  return real_option("sigma", std::move(value), least, 1e6, std::move(help));
}

std::vector<OptionInfo> mafe_options(double p, double q, double xi_a, std::vector<OptionInfo> widths) {
  widths.insert(widths.begin(), {real_option("p", p, 1, 8, "The power of the distance in the attraction."),
                                 real_option("q", q, 1, 8, "The power of the distance in the repulsion."),
                                 real_option("xi-a", xi_a, 1e-6, 1e6, "The strength of the attraction, ξa."),
                                 real_option("xi-r", "auto", 1e-15, 1e6,
                                             "The strength of the repulsion, ξr; auto falls as 1 / rows.")});
  return widths;
}

}  // namespace

std::vector<Method> force_methods() {
  const OptionInfo reach = sigma_option(1.0, "The reach of the repulsion, σ. It sets the unit of the map.");
  const auto width = [](double value) {
    return sigma_option(value, "Links longer than this, in standard deviations, give way. Under 2 the map tears.",
                        1e-3);
  };
  return {
      method<cauchy_law>("cauchy", "Cauchy embedding: like Laplacian eigenmaps, but long links give way.", {width(3)},
                         {.exaggeration = 0}),
      method<gaussian_law>("gaussian", "Gaussian embedding: like Laplacian eigenmaps, but long links let go.",
                           {width(4)}, {.exaggeration = 0}),
      method<sne_law>("sne", "Stochastic neighbour embedding: keeps each row's likely neighbours; clusters touch.", {},
                      {.perplexity = 30, .exaggeration = 4}),
      method<tsne_law>("tsne", "t-SNE: keeps near neighbours and parts clusters. Gaps and sizes mean little.", {},
                       {.perplexity = 30}),
      method<spherical_sne_law>(kSphericalSne,
                                "Neighbour embedding on the unit sphere, which has no edge and no centre.",
                                {real_option("rho", "auto", 0.01, 0.9999,
                                             "The concentration ρ. Nearer 1 leaves more room between clusters.")},
                                {.perplexity = 30, .exaggeration = 4, .dims = 3, .least_dims = 2}),
      method<mafe_br_law>("mafe-br", "Field embedding with bounded repulsion: links are springs, and near rows push.",
                          mafe_options(2, 2, 0.4, {reach}), {}),
      method<mafe_ur_law>(
          "mafe-ur", "Field embedding with unbounded repulsion, which reaches across the whole map.",
          mafe_options(2, 1, 0.03, {sigma_option("auto", "Added to r² in the repulsion, to round off its pole.")}),
          {.exaggeration = 1}),
      method<mafe_e_law>(
          "mafe-e", "Field embedding with exponential forces: links that are stretched far let go.",
          mafe_options(2, 2, 1, {reach, real_option("sigma-a", 10.0, 1e-6, 1e6, "The reach of the attraction, σa.")}),
          {}),
      method<mafe_h_law>(
          "mafe-h", "Field embedding with hyperbolic forces: both fall as powers of the distance.",
          mafe_options(1, 2, 1, {sigma_option(1.0, "Added to r² in both forces, to round off their poles.")}), {}),
  };
}

Method custom_forces_method() {
  return method<custom_law>(kCustomForces, "Field embedding with the caller's own forces.", {}, {});
}

}  // namespace lowland
