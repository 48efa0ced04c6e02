#include "prepare/intake.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "lowland/error.hpp"
#include "prepare/automatic.hpp"
#include "prepare/columns.hpp"
#include "prepare/passes/value_loops.hpp"
#include "prepare/photographs.hpp"
#include "prepare/tables/gaps.hpp"
#include "prepare/tables/logarithms.hpp"

namespace lowland {
namespace {

/// The finite values of a column of the probe, sorted; the column's least if the probe has none.
std::vector<double> probe_column(const Survey& found, std::size_t column) {
  std::vector<double> values;
  for (std::size_t i = 0; i < found.probe.rows(); ++i) {
    if (std::isfinite(found.probe[i][column])) values.push_back(found.probe[i][column]);
  }
  if (values.empty()) values.push_back(found.present[column] > 0 ? found.least[column] : 0);
  std::ranges::sort(values);
  return values;
}

double quantile(const std::vector<double>& sorted, double share) {
  return sorted[static_cast<std::size_t>(std::lround(share * static_cast<double>(sorted.size() - 1)))];
}

struct ScaledColumn : ColumnScale {
  double spread = 0;  ///< How far most values are from the origin, after dividing.
  double reach = 0;   ///< How far the farthest is.
};

ColumnFacts facts_from(const Survey& found, std::size_t c, const std::vector<double>& sorted) {
  const bool moments = !found.mean.empty();
  return {found.least[c],
          quantile(sorted, 0.25),
          quantile(sorted, 0.5),
          quantile(sorted, 0.75),
          found.most[c],
          moments ? found.mean[c] : NAN,
          moments ? found.deviation[c] : NAN};
}

/// How the intake brings each column near zero and to a spread near 1.
struct Centring {
  ColumnScale (*scale)(const ColumnFacts&) = nullptr;  ///< Of the chain's first step, if it has one.
  bool keep_zero = false;                              ///< Otherwise, whether a column stays where it is.
};

ScaledColumn scale_of(const Survey& found, std::size_t c, const std::vector<double>& sorted, Centring centring) {
  const ColumnFacts facts = facts_from(found, c, sorted);
  ScaledColumn scale{centring.scale ? sound_scale(centring.scale, facts)
                                    : ColumnScale{centring.keep_zero ? 0 : facts.median}};
  const auto away = [&](double low, double high) {
    return std::max(std::abs(low - scale.origin), std::abs(high - scale.origin)) / scale.divisor;
  };
  scale.spread = away(quantile(sorted, 0.1), quantile(sorted, 0.9));
  scale.reach = found.present[c] > 0 ? away(found.least[c], found.most[c]) : 0;
  return scale;
}

void set_scales(Intake& plan, const Survey& found, Centring centring, Report& report) {
  std::vector<ScaledColumn> scales(found.present.size());
  plan.typical.resize(scales.size());
  parallel_for(scales.size(), 32, [&](std::size_t begin, std::size_t end) {
    for (std::size_t c = begin; c < end; ++c) {
      const std::vector<double> sorted = probe_column(found, c);
      plan.typical[c] = quantile(sorted, 0.5);
      scales[c] = scale_of(found, c, sorted, centring);
    }
  });
  scales = take(scales, plan.columns);
  const double spread = std::ranges::max(scales, {}, &ScaledColumn::spread).spread;
  const double reach = std::ranges::max(scales, {}, &ScaledColumn::reach).reach;
  const double size = spread > 0 ? spread : reach;
  if (size > 1e34 || (size > 0 && size < 1e-34)) {
    throw InputError(
        fmt::format("the values vary by about {:.0e}, which float coordinates cannot hold; if that is a "
                    "nodata value, give it with --nodata, or else use --scale standard",
                    size));
  }
  plan.unit = size > 0 ? std::exp2(std::ilogb(size)) : 1;
  for (const ColumnScale& scale : scales) {
    plan.origin.push_back(scale.origin);
    plan.factor.push_back(1 / (scale.divisor * plan.unit));
  }
  if (reach / plan.unit > kLargestStored) {
    report.warnings.push_back(
        fmt::format("Some values lie {:.0e} from the rest, and were clipped at {:.0e}. If they mean "
                    "\"no data\", give the value with --nodata.",
                    reach, kLargestStored * plan.unit));
  }
}

Intake::Missing missing_rule(Kind kind, GapRule gaps) {
  if (kind == Kind::images && gaps != GapRule::skip) return Intake::Missing::fill_by_row;
  return gaps == GapRule::fill ? Intake::Missing::fill_by_column : Intake::Missing::skip;
}

/// Clears `usable` for the rows that cannot be stored.
void mask_rows(const RowSource& source, const Intake& plan, std::vector<bool>& usable, Report& report) {
  const bool names_gaps = source.schema().kind == Kind::table && plan.missing == Intake::Missing::skip;
  const std::string costly = names_gaps ? columns_with_gaps(source, usable, plan.columns) : "";
  enum class Fate : std::uint8_t { kept, filled, left_out };
  std::vector<Fate> fates(usable.size());
  const Pass pass{0, source.rows(), [&](std::size_t row) { return usable[row]; }, "masking"};
  for_each_piece(source, pass, [&](std::size_t first, const DoubleMatrix& piece) {
    std::vector<float> stored(plan.columns.size());
    for (std::size_t i = 0; i < piece.rows(); ++i) {
      if (!pass.is_wanted(first + i)) continue;
      if (!plan.store(piece[i], stored.data())) {
        fates[first + i] = Fate::left_out;
      } else if (plan.missing != Intake::Missing::skip &&
                 std::ranges::any_of(plan.columns, [&](Index c) { return !std::isfinite(piece[i][c]); })) {
        fates[first + i] = Fate::filled;
      }
    }
  });
  for (std::size_t row = 0; row < fates.size(); ++row) {
    if (fates[row] == Fate::left_out) usable[row] = false;
  }
  const auto left_out = std::ranges::count(fates, Fate::left_out), filled = std::ranges::count(fates, Fate::filled);
  const Kind kind = source.schema().kind;
  const std::string cause =
      fmt::format("{}{}", plan.missing == Intake::Missing::skip ? "missing values" : "mostly missing values",
                  plan.refuses == StepTraits::Refuses::constants ? " or no variation to correlate"
                  : plan.refuses == StepTraits::Refuses::zeros   ? " or only zeros, which have no angle"
                                                                 : "");
  std::string way_out = plan.missing == Intake::Missing::skip && (!names_gaps || !costly.empty())
                            ? "; --missing fill fills gaps with the column's median"
                            : "";
  if (!costly.empty()) way_out += ", and --exclude leaves out the columns that have them: " + costly;
  if (std::ranges::count(usable, true) == 0)
    throw InputError(fmt::format("all {} have {}{}", row_noun(kind), cause, way_out));
  if (left_out > 0) {
    (kind == Kind::scene ? report.notes : report.warnings)
        .push_back(fmt::format("Left out {} of the {} {}, for {}{}.", left_out, source.rows(), row_noun(kind), cause,
                               kind == Kind::scene ? "" : way_out));
  }
  if (filled > 0 && plan.missing != Intake::Missing::fill_by_regression) {
    report.notes.push_back(fmt::format("Filled missing values in {} of the {} with {}.", filled, row_noun(kind),
                                       kind == Kind::images ? "the image's own mean" : "the column's median"));
  }
}

/// How many of these rising columns follow the first without a gap.
std::size_t adjacent_columns(std::span<const Index> columns) {
  const auto is_adjacent = [&](const Index& column) { return column - columns[0] == &column - columns.data(); };
  if (is_adjacent(columns.back())) return columns.size();
  return std::ranges::partition_point(columns, is_adjacent) - columns.begin();
}

}  // namespace

bool Intake::store(const double* input, float* stored) const {
  const std::size_t count = columns.size();
  std::size_t gaps = 0;
  for (std::size_t c = 0, run = 0; c < count; c += run) {
    run = adjacent_columns(std::span(columns).subspan(c));
    gaps += shift_and_scale(input + columns[c], &origin[c], &factor[c], run, stored + c);
  }
  if (gaps > 0 && missing == Missing::fill_by_regression) {
    if (!fill_by_regression(*this, input, stored)) return false;
  } else if (gaps > 0) {
    if (missing == Missing::skip || gaps == count || (missing == Missing::fill_by_row && 2 * gaps > count))
      return false;
    double own_mean = 0;
    for (const Index c : columns)
      own_mean += std::isfinite(input[c]) ? input[c] / static_cast<double>(count - gaps) : 0;
    for (std::size_t c = 0; c < count; ++c) {
      if (std::isfinite(input[columns[c]])) continue;
      stored[c] = clipped(((missing == Missing::fill_by_row ? own_mean : typical[columns[c]]) - origin[c]) * factor[c]);
    }
  }
  if (refuses == StepTraits::Refuses::nothing) return true;
  const float flat = refuses == StepTraits::Refuses::constants ? stored[0] : 0;
  return std::any_of(stored, stored + count, [flat](float value) { return value != flat; });
}

void Intake::restore(const float* stored, double* input) const {
  std::ranges::copy(typical, input);
  for (std::size_t c = 0; c < columns.size(); ++c) input[columns[c]] = stored[c] / factor[c] + origin[c];
}

void Intake::keep(std::span<const Index> places) {
  columns = take(columns, places);
  origin = take(origin, places);
  factor = take(factor, places);
}

void Intake::refuse_for(std::span<const PlannedStep> plan) {
  if (!after_intake(plan).empty()) refuses = after_intake(plan).front().step->traits.refuses;
}

std::span<const PlannedStep> after_intake(std::span<const PlannedStep> plan) {
  return plan.subspan(!plan.empty() && plan.front().step->scale_column ? 1 : 0);
}

ColumnFacts facts_of(const Survey& found, std::size_t column) {
  return facts_from(found, column, probe_column(found, column));
}

ColumnScale sound_scale(ColumnScale (*scale)(const ColumnFacts&), const ColumnFacts& column) {
  const ColumnScale wanted = scale(column);
  return wanted.divisor > 0 && std::isfinite(wanted.divisor) ? wanted : ColumnScale{column.median};
}

SurveyedInput plan_intake(const RowSource& source, std::vector<bool> wanted, ChainSettings chain, GapRule gaps,
                          Report& report) {
  const Schema& schema = source.schema();
  std::vector<PlannedStep> steps = chain.plan(schema);  // a wrong call fails before the input is read
  if (schema.kind == Kind::images &&
      schema.image_height * schema.image_width * schema.image_channels != schema.columns) {
    throw InputError("the images' height × width × channels is not the number of columns");
  }
  const Survey found = survey(source, wanted, after_intake(steps).size() < steps.size());
  Intake plan;
  const bool may_fill = gaps == GapRule::automatic && suits_regression(schema);
  plan.columns = live_columns(schema, found, may_fill && chain.prepare != "none", report);
  const bool may_choose = chain.automatic();
  if (may_choose) {
    chain.prepare = automatic_steps(schema, found, plan.columns, report);
    steps = chain.plan(schema);
  }
  if (schema.kind == Kind::images && steps.empty()) {
    chain.prepare = steps_for_images(source, may_choose, report);
    steps = chain.plan(schema);
  }
  if (!steps.empty() && takes_logarithms(*steps.front().step)) drop_censored_columns(schema, plan.columns, report);
  plan.missing = missing_rule(schema.kind, gaps);
  plan.refuse_for(steps);
  const bool uses_zero = std::ranges::any_of(steps, [](const PlannedStep& one) { return one.step->traits.uses_zero; });
  set_scales(plan, found,
             {steps.empty() ? nullptr : steps.front().step->scale_column, uses_zero || schema.kind == Kind::distances},
             report);
  // A table that is compared as it is loses its rows with gaps, unless they are most of it.
  if (may_fill) plan_filling(source, wanted, found, chain.prepare == "none" ? 0.5 : 0.1, plan, report);

  const bool has_gaps =
      std::ranges::any_of(plan.columns, [&](Index c) { return found.present[c] < static_cast<double>(found.rows); });
  if (schema.kind == Kind::distances && (has_gaps || std::ranges::min(found.least) < 0)) {
    throw InputError(has_gaps ? "some distances are missing; only `lowland embed` with mds or nmds can do without them"
                              : "the matrix of distances has negative values; if it holds data, use --as table");
  }
  if (has_gaps || plan.refuses != StepTraits::Refuses::nothing) mask_rows(source, plan, wanted, report);
  return {std::move(plan), std::move(wanted), std::move(chain)};
}

Matrix gather(const RowSource& source, const Intake& intake, const std::vector<bool>& wanted) {
  const auto count = static_cast<std::size_t>(std::ranges::count(wanted, true));
  require_memory(12.0 * static_cast<double>(count) * static_cast<double>(intake.columns.size()),
                 fmt::format("fitting {} rows of {} values", count, intake.columns.size()),
                 "fit on a sample with --fit-rows");
  Matrix stored(count, intake.columns.size());
  DoubleMatrix run(0, source.columns());
  std::vector<std::size_t> chosen;
  for (std::size_t row = 0, next = 0; next < count; next += chosen.size()) {
    // Reading a few rows in vain costs less than asking twice.
    constexpr std::size_t kLongestGap = 4;
    while (!wanted[row]) ++row;
    const std::size_t first = row, limit = std::min(source.rows(), first + cached_rows(source));
    for (chosen = {row++}; row < limit && row <= chosen.back() + kLongestGap; ++row) {
      if (wanted[row]) chosen.push_back(row);
    }
    if (next / 256 != (next + chosen.size()) / 256 || chosen.size() == cached_rows(source))
      report_progress("reading", static_cast<double>(first) / static_cast<double>(source.rows()));
    run.resize_rows(chosen.back() + 1 - first);
    source.read(first, run.rows(), run.data());
    for (std::size_t i = 0; i < chosen.size(); ++i) intake.store(run[chosen[i] - first], stored[next + i]);
  }
  return stored;
}

Matrix store_piece(const Intake& intake, std::size_t first, const DoubleMatrix& piece, const IsWanted& is_wanted,
                   std::vector<std::size_t>& input_rows) {
  Matrix stored(piece.rows(), intake.columns.size());
  input_rows.clear();
  for (std::size_t i = 0; i < piece.rows(); ++i) {
    if (is_wanted(first + i) && intake.store(piece[i], stored[input_rows.size()])) input_rows.push_back(first + i);
  }
  stored.resize_rows(input_rows.size());
  return stored;
}

}  // namespace lowland
