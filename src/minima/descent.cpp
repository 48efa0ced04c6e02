#include "minima/descent.hpp"

#include <fmt/core.h>
#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>
#include <mutex>

#include "core/parallel.hpp"
#include "core/rows.hpp"
#include "lowland/error.hpp"
#include "solvers/dense.hpp"

namespace lowland {
namespace {

using Vector = std::vector<double>;

// Steps are in shares of each parameter's range.
constexpr double kFirstStep = 0.05;  // short enough to stay near the start, which is what the user chose
constexpr double kLastStep = 1e-7;   // far finer than the thousandth within which two minima count as one
/// Each failure may cost a whole time-out.
constexpr std::size_t kMostFailures = 20;

/// The objective as one descent sees it: on the unit cube, counted, and with its best point kept.
class Probe {
 public:
  Probe(const Objective& objective, Minimum start, std::size_t most_evaluations)
      : objective_(objective), most_evaluations_(most_evaluations), best_(std::move(start)) {
    best_.value = HUGE_VAL;
    for (std::size_t i = 0; i < best_.parameters.size(); ++i)
      start_.push_back(objective.parameters[i].share_of(best_.parameters[i]));
    start_answer_ = evaluate(Vector(best_.parameters));
  }

  /// Empty if the evaluation fails, or if no more are allowed.
  Vector operator()(const Vector& shares) {
    if (shares == start_) return start_answer_;
    if (spent()) return {};
    Vector point(shares.size());
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = objective_.parameters[i].at_share(shares[i]);
    return evaluate(point);
  }

  /// A row of one-sided differences for each parameter, and zeros where neither side can be evaluated.
  DoubleMatrix slopes(const Vector& shares, const Vector& answer) {
    // The best step is about the root of the objective's relative error: of double precision, or of the eight digits or
    // so that a program prints.
    const double length = objective_.smooth ? 1e-8 : 1e-4;
    DoubleMatrix rows(shares.size(), answer.size());
    for (std::size_t i = 0; i < shares.size(); ++i) {
      for (const double step : {length, -length}) {
        Vector moved = shares;
        moved[i] += step;
        const Vector beside = moved[i] < 0 || moved[i] > 1 ? Vector() : (*this)(moved);
        for (std::size_t j = 0; j < beside.size(); ++j) rows[i][j] = (beside[j] - answer[j]) / step;
        if (!beside.empty()) break;
      }
    }
    return rows;
  }

  const Vector& start() const { return start_; }
  bool started() const { return !start_answer_.empty(); }
  bool spent() const { return effort_.evaluations >= most_evaluations_ || effort_.failed_evaluations >= kMostFailures; }
  /// A stand-in for a failed value, which turns an optimiser back without wrecking its model as infinity would.
  double penalty() const { return worst_ + (worst_ > best_.value ? worst_ - best_.value : std::abs(worst_) + 1); }

  Descents result() const {
    Descents one{started() ? std::vector{best_} : std::vector<Minimum>(), effort_};
    one.effort.starts = 1;
    one.effort.failed_starts = started() ? 0 : 1;
    one.effort.cut_short = started() && spent() && most_evaluations_ > 1 ? 1 : 0;
    return one;
  }

 private:
  double checked_value(const Vector& answer) const {
    if (answer.empty()) throw Error("the objective gave no number");
    if (!objective_.residuals && answer.size() > 1)
      throw Error(fmt::format("the objective gave {} numbers (for residuals, add --residuals)", answer.size()));
    if (started() && answer.size() != start_answer_.size())
      throw Error(fmt::format("the objective gave {} residuals and then {}", start_answer_.size(), answer.size()));
    const double value = objective_.residuals ? dot(answer, answer) : answer[0];
    if (!std::isfinite(value)) throw Error("the objective's value is not finite");
    return value;
  }

  Vector evaluate(const Vector& point) {
    ++effort_.evaluations;
    try {
      Vector answer = objective_.evaluate(point);
      const double value = checked_value(answer);
      worst_ = std::max(worst_, value);
      if (value < best_.value) {
        best_.parameters = point;
        best_.value = value;
      }
      return answer;
    } catch (const Cancelled&) {
      throw;
    } catch (const std::exception& error) {
      if (effort_.failed_evaluations++ == 0) effort_.first_failure = error.what();
      return {};
    }
  }

  const Objective& objective_;
  std::size_t most_evaluations_;
  Minimum best_;
  double worst_ = -HUGE_VAL;
  Effort effort_;
  Vector start_;
  Vector start_answer_;
};

/// JᵀJ and −Jᵀr, without the parameters that press against a bound.
std::pair<DoubleMatrix, Vector> normal_equations(DoubleMatrix slopes, const Vector& shares, const Vector& residuals) {
  Vector downhill(shares.size());
  for (std::size_t i = 0; i < shares.size(); ++i) {
    downhill[i] = -dot(slopes.row(i), residuals);
    if (downhill[i] < 0 ? shares[i] > 0 : shares[i] < 1) continue;
    downhill[i] = 0;
    std::ranges::fill(slopes.row(i), 0.0);
  }
  return {column_products(transposed(slopes)), downhill};
}

/// Solves (JᵀJ + damping × its mean diagonal × I) step = −Jᵀr. The damping rises until a step gains, and falls a little
/// faster after one that does, so that the descent ends as Gauss and Newton's. It stops when a step gains under a
/// millionth.
void levenberg_marquardt(Probe& probe) {
  Vector shares = probe.start(), residuals = probe(shares);
  for (double damping = 0.1; !probe.spent(); damping = std::max(damping / 5, 1e-12)) {
    const auto [curvature, downhill] = normal_equations(probe.slopes(shares, residuals), shares, residuals);
    const double before = dot(residuals, residuals), size = trace(curvature) / static_cast<double>(shares.size());
    if (!std::isnormal(size)) return;
    for (;; damping *= 4) {
      Vector trial = solve_symmetric(curvature, damping * size, downhill);
      double longest = 0;
      for (std::size_t i = 0; i < trial.size(); ++i) {
        trial[i] = std::clamp(shares[i] + trial[i], 0.0, 1.0);
        longest = std::max(longest, std::abs(trial[i] - shares[i]));
      }
      if (longest < kLastStep || probe.spent()) return;
      Vector answer = probe(trial);
      if (answer.empty() || dot(answer, answer) >= before) continue;
      shares = std::move(trial);
      residuals = std::move(answer);
      break;
    }
    if (dot(residuals, residuals) > (1 - 1e-6) * before) return;
  }
}

/// L-BFGS or BOBYQA, from NLopt.
class ValueDescent {
 public:
  ValueDescent(Probe& probe, bool smooth)
      : probe_(probe), optimizer_(nlopt_create(smooth ? NLOPT_LD_LBFGS : NLOPT_LN_BOBYQA, probe.start().size())) {
    if (!optimizer_) throw std::bad_alloc();
    nlopt_set_lower_bounds1(optimizer_.get(), 0);
    nlopt_set_upper_bounds1(optimizer_.get(), 1);
    nlopt_set_initial_step1(optimizer_.get(), kFirstStep);
    nlopt_set_xtol_abs1(optimizer_.get(), kLastStep);
    nlopt_set_vector_storage(optimizer_.get(), 20);  // the default clears 10 MB for each descent
    nlopt_set_min_objective(optimizer_.get(), call, this);
  }

  /// NLopt's status is not needed: however it ends, the probe has the best point.
  void run() {
    Vector shares = probe_.start();
    double value = 0;
    nlopt_optimize(optimizer_.get(), shares.data(), &value);
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  struct Destroyer {
    void operator()(nlopt_opt optimizer) const { nlopt_destroy(optimizer); }
  };

  /// No exception may pass through NLopt, which is C.
  static double call(unsigned count, const double* shares, double* gradient, void* self) {
    ValueDescent& descent = *static_cast<ValueDescent*>(self);
    double value = 0;
    try {
      value = descent.value_at({shares, shares + count}, gradient);
    } catch (...) {
      descent.thrown_ = std::current_exception();
    }
    if (descent.thrown_ || descent.probe_.spent()) nlopt_force_stop(descent.optimizer_.get());
    return value;
  }

  double value_at(const Vector& shares, double* gradient) {
    const Vector answer = std::isnan(dot(shares, shares)) ? Vector() : probe_(shares);
    const double value = answer.empty() ? probe_.penalty() : answer[0];
    if (!gradient) return value;
    const DoubleMatrix slopes = answer.empty() ? DoubleMatrix(shares.size(), 1) : probe_.slopes(shares, answer);
    // The first step of L-BFGS is as long as the gradient, so the objective is scaled to set that length.
    if (scale_ == 0) scale_ = kFirstStep / std::max(std::sqrt(dot(slopes.values(), slopes.values())), 1e-150);
    std::ranges::transform(slopes.values(), gradient, [this](double slope) { return scale_ * slope; });
    return scale_ * value;
  }

  Probe& probe_;
  std::unique_ptr<nlopt_opt_s, Destroyer> optimizer_;
  std::exception_ptr thrown_;
  double scale_ = 0;
};

Descents descend_one(const Objective& objective, Minimum start, std::size_t most_evaluations) {
  Probe probe(objective, std::move(start), most_evaluations);
  if (!probe.started() || probe.spent()) return probe.result();
  if (objective.residuals) {
    levenberg_marquardt(probe);
  } else {
    ValueDescent(probe, objective.smooth).run();
  }
  return probe.result();
}

}  // namespace

Effort& Effort::operator+=(const Effort& other) {
  starts += other.starts;
  failed_starts += other.failed_starts;
  cut_short += other.cut_short;
  evaluations += other.evaluations;
  failed_evaluations += other.failed_evaluations;
  if (first_failure.empty()) first_failure = other.first_failure;
  return *this;
}

Descents descend(const Objective& objective, std::vector<Minimum> starts, std::size_t most_evaluations,
                 const OnFound& on_found) {
  const SerialBlas serial;
  std::vector<Descents> each(starts.size());
  std::mutex telling;
  const auto descend_from = [&](std::size_t i, std::size_t) {
    each[i] = descend_one(objective, std::move(starts[i]), most_evaluations);
    const std::scoped_lock lock(telling);
    if (on_found) std::ranges::for_each(each[i].minima, on_found);
  };
  parallel_for(starts.size(), 1, descend_from, "descending");
  Descents all;
  for (Descents& one : each) {
    std::ranges::move(one.minima, std::back_inserter(all.minima));
    all.effort += one.effort;
  }
  return all;
}

std::string optimizer_name(const Objective& objective) {
  return objective.residuals ? "levenberg-marquardt" : objective.smooth ? "l-bfgs" : "bobyqa";
}

}  // namespace lowland
