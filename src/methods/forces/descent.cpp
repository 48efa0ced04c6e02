#include "methods/forces/descent.hpp"

#include "core/parallel.hpp"
#include "graph/thinning.hpp"
#include "lowland/error.hpp"
#include "methods/forces/constraints.hpp"

namespace lowland {
namespace {

constexpr std::size_t kPointsPerRun = 2048;
/// A velocity remembers about ten steps. More crosses flat ground faster, and rings for longer.
constexpr float kMomentum = 0.9F;

/// A large graph is thinned while the map takes shape. From each share of the iterations on, a node keeps about so many
/// links, and from the last one on it has them all. Each change slows the descent for a while, so there are few.
struct Thinning {
  double from;
  double links;
};
constexpr std::array<Thinning, 3> kThinnings = {{{0, 16}, {0.125, 36}, {0.85, HUGE_VAL}}};
/// With fewer links, the repulsion takes most of the time.
constexpr std::size_t kLeastThinnedLinks = 500'000;

double inner_product_of(std::span<const float> a, std::span<const float> b) {
  return parallel_sum(a.size(), 16384, [&](std::size_t begin, std::size_t end) {
    std::array<double, 8> sums{};  // side by side, so that the loop is vectorised
    for (; begin + sums.size() <= end; begin += sums.size()) {
      for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += double{a[begin + k]} * b[begin + k];
    }
    for (; begin < end; ++begin) sums[0] += double{a[begin]} * b[begin];
    return std::reduce(sums.begin(), sums.end());
  });
}

}  // namespace

Descent::Descent(Energy energy, Matrix start, DescentOptions options, Matrix target)
    : energy_(std::move(energy)),
      options_(options),
      exaggerated_iterations_(options.iterations / 4),
      points_(std::move(start)),
      target_(std::move(target)),
      gradient_(points_.rows(), points_.cols()),
      stiffness_(points_.rows()) {
  if (options.common_step) {
    last_direction_ = gradient_;
  } else {
    velocity_ = gradient_;
    gains_ = Matrix(points_.rows(), points_.cols(), 1);
  }
  impose_constraint(energy_.law(), energy_.masses(), points_);
  measure();
}

/// Full for the first half of its time, and then falling evenly on a logarithmic scale.
double Descent::exaggeration() const {
  if (iteration_ >= exaggerated_iterations_) return 1;
  const double left = 1 - static_cast<double>(iteration_) / static_cast<double>(exaggerated_iterations_);
  return std::pow(options_.exaggeration, std::min(1.0, 2 * left));
}

/// The steps fade at the end, so that no jitter is left in the map.
float Descent::fading() const {
  const double left = 1 - static_cast<double>(iteration_) / static_cast<double>(options_.iterations);
  const double fading_share = energy_.summation() == Summation::sampled ? 0.5 : 0.05;  // noise takes time to die
  return static_cast<float>(std::min(1.0, left / fading_share));
}

/// Keeps a close encounter from throwing a point off the map.
float Descent::longest_move() const { return static_cast<float>(0.1 * std::max(spread_, energy_.law().radius)); }

void Descent::choose_links() {
  const Graph& graph = energy_.graph();
  // Those two ways of stepping rely on the gradient of one and the same energy.
  if (graph.targets.size() < kLeastThinnedLinks || options_.common_step || options_.tolerance > 0) return;
  for (const auto [from, links] : kThinnings) {
    if (iteration_ != static_cast<std::size_t>(from * static_cast<double>(options_.iterations))) continue;
    const bool saves = 1.5 * links * static_cast<double>(graph.size()) < static_cast<double>(graph.targets.size());
    if (saves || thinned_) energy_.pull_along(saves ? thinned(graph, links) : Graph());
    thinned_ = saves;
  }
}

void Descent::measure() {
  choose_links();
  const auto values = static_cast<double>(points_.size());
  spread_ = std::sqrt(inner_product_of(points_.values(), points_.values()) / values);
  // On a small or tightly linked graph, exaggeration shrinks the map without end.
  if (spread_ < 1e-3 * energy_.law().radius) exaggerated_iterations_ = 0;
  energy_.gradient(points_, exaggeration(), gradient_, stiffness_);
  project_gradient(energy_.law(), energy_.masses(), points_, gradient_);
  gradient_norm_ = std::sqrt(inner_product_of(gradient_.values(), gradient_.values()));
  stiffness_per_mass_ = std::reduce(stiffness_.begin(), stiffness_.end(), 1e-20) / energy_.total_mass();
  if (!std::isfinite(gradient_norm_ + stiffness_per_mass_)) {
    throw InputError("the forces are too strong for single precision; use smaller exponents or strengths");
  }
}

/// Dividing by the stiffness makes a step of 1 take a point to where its links balance, whatever the forces' scale.
/// Each coordinate also has a gain that grows while it keeps its direction (Jacobs, "Increased Rates of Convergence
/// Through Learning Rate Adaptation").
void Descent::move_with_momentum() {
  const float rate = fading() * static_cast<float>(options_.pace);
  const auto least_stiffness = static_cast<float>(0.1 * stiffness_per_mass_);
  const float longest = longest_move();
  const std::size_t dims = points_.cols();
  const std::span<const float> masses = energy_.masses();
  parallel_for(points_.rows(), kPointsPerRun, [&](std::size_t begin, std::size_t end) {
    float* __restrict downhill = gradient_[begin];
    const auto scale_rows = [=, stiffness = &stiffness_[begin], mass = &masses[begin]](auto width) {
      for (std::size_t i = 0; i < end - begin; ++i) {
        // Without the least stiffness, a point whose links have all let go would take an endless step.
        const float scale = -rate / (stiffness[i] + least_stiffness * mass[i]);
        for (std::size_t d = 0; d < width; ++d) downhill[i * width + d] *= scale;
      }
    };
    // With a known width the loop is vectorised.
    dims == 2 ? scale_rows(std::integral_constant<std::size_t, 2>()) : scale_rows(dims);
    float* __restrict gains = gains_[begin];
    float* __restrict velocity = velocity_[begin];
    float* __restrict place = points_[begin];
    for (std::size_t v = 0; v < (end - begin) * dims; ++v) {
      const auto onward = static_cast<float>(downhill[v] * velocity[v] > 0);
      // A gain grows by 0.2 or shrinks to 0.8 of itself, as is customary for t-SNE, and never quite dies.
      gains[v] = gains[v] * (0.8F + 0.2F * onward) + 0.2F * onward + 1e-3F;
      const float wanted = kMomentum * velocity[v] + gains[v] * downhill[v];
      velocity[v] = wanted * (longest / (longest + std::abs(wanted)));  // a soft limit
      place[v] += velocity[v];
    }
  });
}

/// Equation 34 adds γ1 ⟨g(t−1), g(t)⟩ + γ2 ⟨g(t−2), g(t−1)⟩ to the step, which can make it negative or endless.
/// Here the gradients have length 1 and γ is a share of the step, so it stays positive and changes by 30% at most.
void Descent::move_by_common_step() {
  // Half the step that would bring a point of average stiffness to rest.
  if (iteration_ == 0) common_step_ = 0.5 / stiffness_per_mass_;
  const double inverse_norm = 1 / (gradient_norm_ + 1e-30);
  const double cosine = inner_product_of(gradient_.values(), last_direction_.values()) * inverse_norm;
  common_step_ = std::min(common_step_ * (1 + 0.2 * cosine + 0.1 * last_cosine_), 1e4 / stiffness_per_mass_);
  last_cosine_ = cosine;
  const double longest = longest_move();
  parallel_for(points_.size(), 4 * kPointsPerRun, [&](std::size_t begin, std::size_t end) {
    for (std::size_t v = begin; v < end; ++v) {
      points_.data()[v] -= static_cast<float>(std::clamp(common_step_ * gradient_.data()[v], -longest, longest));
      last_direction_.data()[v] = static_cast<float>(gradient_.data()[v] * inverse_norm);
    }
  });
}

/// Y ← Y − tie (Y − S ‖Y‖ / ‖S‖). The target S follows the size of the map Y, which the forces alone decide.
void Descent::pull_toward_target() {
  const float share = static_cast<float>(options_.tie) * fading(), size = static_cast<float>(spread_);
  parallel_for(points_.size(), 4 * kPointsPerRun, [&](std::size_t begin, std::size_t end) {
    float* __restrict place = points_.data();
    const float* __restrict target = target_.data();
    for (std::size_t v = begin; v < end; ++v) place[v] -= share * (place[v] - size * target[v]);
  });
}

void Descent::step() {
  if (options_.common_step) {
    move_by_common_step();
  } else {
    move_with_momentum();
  }
  if (options_.tie > 0) pull_toward_target();
  ++iteration_;
  // A free map drifts slowly, so it is centred only now and then.
  if (energy_.law().constraint != Constraint::none || iteration_ % 10 == 0) {
    impose_constraint(energy_.law(), energy_.masses(), points_);
  }
  measure();
}

}  // namespace lowland
