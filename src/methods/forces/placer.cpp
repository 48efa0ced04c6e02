#include "core/stage.hpp"
#include "methods/forces/constraints.hpp"
#include "methods/forces/layout.hpp"
#include "neighbors/short_lists.hpp"

namespace lowland {
namespace {

/// Enough for a majority on one side of a tear. Weights fall so fast with distance that more would change little.
constexpr std::size_t kNeighbors = kShortListed;
/// Among fewer rows or columns, the usual search is as fast as short lists.
constexpr std::size_t kLeastListedRows = 8192;
constexpr std::size_t kLeastListedColumns = 5;
/// The medoid has already chosen the side, so a few means suffice.
constexpr int kRefinements = 3;

/// A number for each of several new rows. They are placed side by side and without a branch, so that it vectorises.
constexpr std::size_t kRowsAbreast = 16;
using Abreast = std::array<float, kRowsAbreast>;
using ForNeighbors = std::array<Abreast, kNeighbors>;

template <class Value>
Abreast abreast(const Value& value_for) {
  Abreast values;
  for (std::size_t r = 0; r < kRowsAbreast; ++r) values[r] = value_for(r);
  return values;
}

/// These maps tear, and the mean of neighbours on two sides of a tear lies in the gap. So start at the weighted medoid,
/// and take means in which a neighbour's weight falls with its squared distance on the map. Each mean is a step down
/// Σ w log(1 + ‖y − y_j‖² / reach²), with w = 1 / distance⁴ in the data.
///
/// Among many rows of many columns all the neighbours are about as far, and those weights about equal. `by_lead` also
/// weighs each by the fourth power of its lead over the farthest, which does not depend on the number of columns.
class AmidNeighbors {
 public:
  AmidNeighbors(const Matrix& map, const Neighbors& nearest, bool by_lead)
      : map_(map),
        nearest_(nearest),
        count_(nearest.count()),
        by_lead_(by_lead),
        places_(map.cols()),
        here_(map.cols()) {}

  /// Places the rows from `first` on.
  void place(std::size_t first, Matrix& placed) {
    gather(first);
    start_at_medoid();
    const Abreast reach = median_gap();
    for (int pass = 0; pass < kRefinements; ++pass) move_to_mean(reach);
    for (std::size_t r = 0; r < std::min(kRowsAbreast, placed.rows() - first); ++r) {
      for (std::size_t d = 0; d < here_.size(); ++d) placed[first + r][d] = here_[d][r];
    }
  }

 private:
  void gather(std::size_t first) {
    ForNeighbors distances;
    for (std::size_t r = 0; r < kRowsAbreast; ++r) {
      const std::size_t row = std::min(first + r, nearest_.size() - 1);
      for (std::size_t j = 0; j < count_; ++j) distances[j][r] = nearest_.distance[row][j];
      for (std::size_t d = 0; d < places_.size(); ++d) {
        for (std::size_t j = 0; j < count_; ++j) places_[d][j][r] = map_[nearest_.index[row][j]][d];
      }
    }
    for (std::size_t j = 0; j < count_; ++j) {
      weights_[j] = abreast([&](std::size_t r) {
        const float quotient = distances[0][r] / distances[j][r], ratio = quotient < 1 ? quotient : 1;
        return (ratio * ratio) * (ratio * ratio);
      });
      if (!by_lead_) continue;
      weights_[j] = abreast([&](std::size_t r) {
        const float last = distances[count_ - 1][r];
        const float quotient = (last - distances[j][r]) / (last - distances[0][r]), lead = quotient < 1 ? quotient : 1;
        return weights_[j][r] * (lead * lead) * (lead * lead);
      });
    }
  }

  template <class From>
  Abreast squared_gaps(const From& from, std::size_t j) const {
    Abreast sums{};
    for (std::size_t d = 0; d < places_.size(); ++d) {
      const Abreast &one = from(d), &other = places_[d][j];
      sums = abreast([&](std::size_t r) { return sums[r] + (one[r] - other[r]) * (one[r] - other[r]); });
    }
    return sums;
  }

  Abreast squared_gaps_from_here(std::size_t j) const {
    return squared_gaps([&](std::size_t d) -> const Abreast& { return here_[d]; }, j);
  }

  void start_at_medoid() {
    ForNeighbors remoteness{};
    for (std::size_t a = 0; a < count_; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const Abreast squares = squared_gaps([&](std::size_t d) -> const Abreast& { return places_[d][a]; }, b);
        const Abreast gaps = abreast([&](std::size_t r) { return std::sqrt(squares[r]); });
        remoteness[a] = abreast([&](std::size_t r) { return remoteness[a][r] + weights_[b][r] * gaps[r]; });
        remoteness[b] = abreast([&](std::size_t r) { return remoteness[b][r] + weights_[a][r] * gaps[r]; });
      }
    }
    for (std::size_t r = 0; r < kRowsAbreast; ++r) {
      std::size_t medoid = 0;
      float least = remoteness[0][r];
      for (std::size_t j = 1; j < count_; ++j) {
        medoid = std::max(medoid, j * static_cast<std::size_t>(remoteness[j][r] < least));
        least = std::min(least, remoteness[j][r]);
      }
      for (std::size_t d = 0; d < places_.size(); ++d) here_[d][r] = places_[d][medoid][r];
    }
  }

  /// Each pass lifts the largest that is left to the end.
  Abreast median_gap() const {
    ForNeighbors squares;
    for (std::size_t j = 0; j < count_; ++j) squares[j] = squared_gaps_from_here(j);
    Abreast top{};
    for (std::size_t left = count_; left > count_ - 1 - count_ / 2; --left) {
      top = squares[0];
      for (std::size_t j = 1; j < left; ++j) {
        const Abreast next = squares[j];
        squares[j - 1] = abreast([&](std::size_t r) { return std::min(top[r], next[r]); });
        top = abreast([&](std::size_t r) { return std::max(top[r], next[r]); });
      }
    }
    return abreast([&](std::size_t r) { return std::sqrt(top[r]); });
  }

  void move_to_mean(const Abreast& reach) {
    ForNeighbors shares;
    Abreast total = abreast([](std::size_t) { return 1e-30F; });
    for (std::size_t j = 0; j < count_; ++j) {
      const Abreast squares = squared_gaps_from_here(j);
      shares[j] = abreast([&](std::size_t r) {
        const float share = weights_[j][r] / (1 + squares[r] / (reach[r] * reach[r]));
        return share > 0 ? share : 0;  // without a reach it is 0 or NaN, and the row stays
      });
      total = abreast([&](std::size_t r) { return total[r] + shares[j][r]; });
    }
    for (std::size_t d = 0; d < places_.size(); ++d) {
      Abreast sum{};
      for (std::size_t j = 0; j < count_; ++j)
        sum = abreast([&](std::size_t r) { return sum[r] + shares[j][r] * (places_[d][j][r] - here_[d][r]); });
      here_[d] = abreast([&](std::size_t r) { return here_[d][r] + sum[r] / total[r]; });
    }
  }

  const Matrix& map_;
  const Neighbors& nearest_;
  std::size_t count_;
  bool by_lead_;
  ForNeighbors weights_{};
  std::vector<ForNeighbors> places_;  // for each dimension
  std::vector<Abreast> here_;
};

bool has_short_lists(const Fitted& fitted) { return fitted.state.contains("list_rows"); }

Matrix place_amid(const Fitted& fitted, const Neighbors& nearest) {
  Matrix placed(nearest.size(), fitted.coordinates.cols());
  AmidNeighbors amid(fitted.coordinates, nearest, has_short_lists(fitted));
  for (std::size_t first = 0; first < placed.rows(); first += kRowsAbreast) amid.place(first, placed);
  return placed;
}

Placer with_short_lists(Placer placer, const Problem& problem, const Fitted& fitted) {
  if (!has_short_lists(fitted)) return placer;
  const auto list = [&](const std::string& name) {
    const std::span<const Index> values = fitted.stored<IndexMatrix>(name, 1, 0).values();
    return std::vector(values.begin(), values.end());
  };
  const ShortLists lists{fitted.stored<Matrix>("list_regions", 0, 0), fitted.stored<Matrix>("list_centers", 0, 0),
                         list("list_lengths"), list("list_rows")};
  if (!lists.suit(problem.space)) throw InputError("the model is damaged: its lists of neighbours do not fit its rows");
  placer.find = [search = std::make_shared<const ShortListSearch>(problem.space, lists)](const Matrix& rows) {
    return search->nearest(rows);
  };
  return placer;
}

}  // namespace

void add_short_lists(const Problem& problem, const Neighbors& neighbors, Fitted& fitted, Report& report) {
  const Options& options = problem.options;
  const bool allowed = options.is("search", "approximate") ||
                       (options.is("search", "auto") && to_text(options.all().at("prepare")) != "none");
  if (!allowed || problem.size() < kLeastListedRows || problem.space.rows().cols() < kLeastListedColumns ||
      problem.space.by_distances()) {
    return;
  }
  const StageTimer timer(report, "neighbours");
  std::optional<MeasuredLists> made = draw_up_short_lists(problem.space, neighbors);
  if (!made) return;
  fitted.state["list_regions"] = std::move(made->lists.regions);
  fitted.state["list_centers"] = std::move(made->lists.centers);
  fitted.state["list_lengths"] = as_row(made->lists.lengths);
  fitted.state["list_rows"] = as_row(made->lists.rows);
  report.fit.push_back({"placing_recall", "Recall of the search that places new rows", made->recall, std::nullopt,
                        "The share of a new row's eight nearest fitted rows that are among those it is compared with. "
                        "--search exact compares it with all."});
}

Placer plane_placer(const Problem& problem, const Fitted& fitted) {
  const auto place = [&fitted](const Matrix&, const Neighbors& nearest) { return place_amid(fitted, nearest); };
  return with_short_lists({kNeighbors, place}, problem, fitted);
}

Placer sphere_placer(const Problem& problem, const Fitted& fitted) {
  const auto place = [&fitted](const Matrix&, const Neighbors& nearest) {
    Matrix placed = place_amid(fitted, nearest);
    for (std::size_t i = 0; i < placed.rows(); ++i) put_on_sphere(placed.row(i), 1);
    return placed;
  };
  return with_short_lists({kNeighbors, place}, problem, fitted);
}

}  // namespace lowland
