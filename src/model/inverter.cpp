#include "model/inverter.hpp"

#include <fmt/core.h>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "model/model_data.hpp"

namespace lowland {
namespace {

/// Positions are brought within this many units of the origin, where their squares are still floats.
constexpr double kFarthestPosition = 1e15;

/// The distance within which 95% of the points have another.
double usual_spacing(const NeighborSearch& search) {
  const Space& space = search.space();
  const Neighbors nearest = search.nearest(take_rows(space.rows(), random_rows(256, space.size(), 0)), 2);
  std::vector<float> gaps(nearest.size());
  for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = nearest.distance.row(i).back();
  std::ranges::sort(gaps);
  return std::max(1e-6F, gaps[gaps.size() * 95 / 100]);
}

std::optional<ColumnLogarithms> logarithms_of(const Preparation& preparation) {
  if (preparation.steps.empty() || !takes_logarithms(*preparation.steps[0].step)) return std::nullopt;
  ColumnLogarithms logarithms(preparation.steps[0].state, preparation.intake.columns.size());
  return logarithms.changes_any() ? std::optional(std::move(logarithms)) : std::nullopt;
}

}  // namespace

const std::vector<OptionInfo>& inverse_options() {
  static const std::vector<OptionInfo> options = {
      whole_option("neighbors", "auto", 1, 1e6,
                   "Fitted rows that an answer is made from. More are smoother. auto goes by the leave-one-out error."),
      word_option("neighbors-from", {"map", "data"},
                  "Take those nearest on the map, or those that lie around the nearest one in the data, which keeps to "
                  "one sheet where the map overlaps."),
      word_option("local-scale", {"yes", "no"},
                  "Fit the map's scale in each neighbourhood. no is the paper's iLAMP, for maps in the data's units.")};
  return options;
}

double compared_error(const Intake& plan, std::span<const double> row, std::span<const double> rebuilt) {
  double sum = 0, count = 0;
  for (const Index c : plan.columns) {
    if (!std::isfinite(row[c])) continue;
    sum += std::pow(row[c] - rebuilt[c], 2);
    ++count;
  }
  return std::sqrt(sum / count);
}

Inverter::Inverter(const ModelData& model)
    : model_(model),
      logarithms_(logarithms_of(model.preparation)),
      mixed_(logarithms_ ? Space(logarithms_->of(model.stored.rows())) : model.stored),
      unit_(logarithms_ ? 1 : model.preparation.intake.unit),
      inverse_(mixed_, model.fitted.coordinates) {}

Matrix Inverter::as_stored(Matrix mixed) const {
  return logarithms_ ? logarithms_->undone(std::move(mixed)) : std::move(mixed);
}

const HeldOutErrors& Inverter::held_out(const InverseRule& rule) const {
  const std::lock_guard lock(mutex_);
  const std::pair key(rule.from_data, rule.scale.has_value());
  if (!held_out_.contains(key)) held_out_.emplace(key, inverse_.held_out_errors(rule));
  return held_out_.at(key);
}

void Inverter::measure_remoteness(const Matrix& positions, const Matrix& rows, std::span<const std::size_t> places,
                                  Inversion& out) const {
  std::call_once(spaced_, [&] {
    map_spacing_ = usual_spacing(inverse_.on_map());
    data_spacing_ = usual_spacing(inverse_.in_data());
  });
  const Neighbors on_map = inverse_.on_map().nearest(positions, 1);
  const Neighbors in_data = inverse_.in_data().nearest(rows, 1);
  for (std::size_t i = 0; i < places.size(); ++i) {
    out.distances[places[i]] = in_data.distance[i][0] * unit_;
    out.remoteness[places[i]] = std::max(on_map.distance[i][0] / map_spacing_, in_data.distance[i][0] / data_spacing_);
  }
}

Inversion Inverter::operator()(const Matrix& positions, const Settings& settings) const {
  Options options({"invert", "", inverse_options()}, settings);
  InverseRule rule{0, options.is("neighbors-from", "data")};
  if (options.is("local-scale", "no")) rule.scale = model_.map_unit() / unit_;
  const std::optional<std::size_t> count = options.given_count("neighbors");
  rule.neighbors = std::min(count ? *count : held_out(rule).best_count, model_.stored.size());
  options.use("neighbors", static_cast<double>(rule.neighbors));

  const std::size_t size = positions.rows();
  require_memory(9.0 * static_cast<double>(size) * static_cast<double>(model_.schema.columns),
                 fmt::format("inverting {} positions", size), "invert them in parts");
  Inversion out{DoubleMatrix(size, model_.schema.columns, NAN), std::vector<double>(size, NAN),
                std::vector<double>(size, NAN), options.all()};
  const std::size_t step = std::max<std::size_t>(64, (1 << 22) / std::max(model_.schema.columns, rule.neighbors));
  for (std::size_t first = 0; first < size; first += step) {
    report_progress("inverting", static_cast<double>(first) / static_cast<double>(size));
    const MuteProgress one_bar;
    std::vector<std::size_t> places;
    for (std::size_t i = first; i < std::min(size, first + step); ++i) {
      if (std::ranges::all_of(positions.row(i), [](float value) { return std::isfinite(value); })) places.push_back(i);
    }
    Matrix some = take_rows(positions, places);
    for (float& value : some.values())
      value = static_cast<float>(
          std::clamp(static_cast<double>(value) / model_.map_unit(), -kFarthestPosition, kFarthestPosition));
    Matrix mixed = inverse_(some, rule);
    measure_remoteness(some, mixed, places, out);
    const Matrix rows = as_stored(std::move(mixed));
    parallel_for(places.size(), 256, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) model_.preparation.intake.restore(rows[i], out.rows[places[i]]);
    });
  }
  return out;
}

std::vector<double> Inverter::without(std::optional<Index> left_out, std::span<const float> position) const {
  Matrix place(1, position.size());
  std::ranges::transform(position, place.data(), [&](float value) { return value / model_.map_unit(); });
  const std::size_t count = held_out({}).best_count;
  const Neighbors found = inverse_.on_map().nearest(place, std::min(count + 1, model_.stored.size()));
  std::vector<Index> others(found.index.values().begin(), found.index.values().end());
  std::erase(others, left_out);
  others.resize(std::min(count, others.size()));
  if (others.empty()) return {};
  const InverseMap local(mixed_.subset(others), take_rows(model_.fitted.coordinates, others));
  std::vector<double> row(model_.schema.columns);
  model_.preparation.intake.restore(as_stored(local(place, {others.size()}))[0], row.data());
  return row;
}

std::vector<double> invert_without(const Model& model, std::size_t input_row, std::span<const float> position) {
  return model.data().inverter().without(fitted_row_of(model.data().sample, input_row), position);
}

void Inverter::report_held_out_error(Report& report) const {
  const HeldOutErrors& found = held_out({});
  if (found.counts.empty()) return;
  const std::string_view units = logarithms_                                  ? "natural logarithms"
                                 : model_.preparation.intake.scales_columns() ? "the scaled units"
                                                                              : "the data's units";
  report.quality.push_back(
      {"inverse_error", "Error of the inverse", found.best_error * unit_, std::nullopt,
       fmt::format("A row that is left out and rebuilt from its place and {} neighbours is off by this much in each "
                   "value (root mean square, in {}, on up to 400 rows). Answering with the nearest point on the map "
                   "is off by {:.3g}.",
                   found.best_count, units, found.nearest_error * unit_)});
}

const Inverter& ModelData::inverter() const {
  if (stored.by_distances())
    throw InputError("a map of distances has no inverse, since there are no rows to give back; fit on the data itself");
  std::call_once(inverter_made, [&] { made_inverter = std::make_shared<const Inverter>(*this); });
  return *made_inverter;
}

Inversion Model::invert(const Matrix& positions, const Settings& settings, const Control& control) const {
  const ControlScope scope(control);
  const Inverter& inverter = data_->inverter();
  if (positions.cols() != dims())
    throw InputError(fmt::format("the map has {} dimensions, and these positions have {}", dims(), positions.cols()));
  return inverter(positions, settings);
}

}  // namespace lowland
