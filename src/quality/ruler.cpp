#include "quality/ruler.hpp"

#include "core/statistics/correlation.hpp"
#include "quality/pairs.hpp"

namespace lowland {
namespace {

/// So many pairs give a share to within about 0.01.
constexpr std::size_t kRulerPairs = 2000;
/// With this share explained, a map is little more than a line along which one value rises.
constexpr double kRulingShare = 0.8;
/// The materials of a scene lie all over it, so position has no business explaining even this much.
constexpr double kRulingGroundShare = 0.5;

double distance_between(const Matrix& rows, std::size_t a, std::size_t b) {
  double square = 0;
  for (std::size_t c = 0; c < rows.cols(); ++c) square += std::pow(static_cast<double>(rows[a][c]) - rows[b][c], 2);
  return std::sqrt(square);
}

double share_of(const Correlation& correlation) { return std::pow(std::max(0.0, correlation.value()), 2); }

}  // namespace

std::optional<Ruler> find_ruler(const Matrix& coordinates, const Suspects& suspects, std::uint64_t seed) {
  const Matrix& columns = suspects.columns;
  Correlation with_brightness, with_position;
  std::vector<Correlation> with_column(columns.empty() ? 0 : columns.cols());
  std::vector<double> squares(with_column.size());
  for_some_pairs(coordinates.rows(), kRulerPairs, Random(seed, 4), [&](std::size_t a, std::size_t b) {
    const double apart = distance_between(coordinates, a, b);
    if (!suspects.brightness.empty())
      with_brightness.add(apart, std::abs(suspects.brightness[a] - suspects.brightness[b]));
    if (!suspects.pixels.empty()) with_position.add(apart, distance_between(suspects.pixels, a, b));
    for (std::size_t c = 0; c < with_column.size(); ++c) {
      const double gap = std::abs(columns[a][c] - columns[b][c]);
      with_column[c].add(apart, gap);
      squares[c] += gap * gap;
    }
  });

  Ruler column{Ruler::What::column};
  for (Index c = 0; c < with_column.size(); ++c) {
    if (share_of(with_column[c]) > column.share) column = {Ruler::What::column, c, share_of(with_column[c])};
  }
  // Every band follows brightness, and brightness follows a band that outweighs the others. The heavier is the cause.
  const bool outweighs =
      column.share >= kRulingShare && 2 * squares[column.column] > std::reduce(squares.begin(), squares.end());
  if (!outweighs && share_of(with_brightness) >= kRulingShare)
    return Ruler{Ruler::What::brightness, 0, share_of(with_brightness)};
  if (column.share >= kRulingShare) return column;
  if (share_of(with_position) >= kRulingGroundShare) return Ruler{Ruler::What::position, 0, share_of(with_position)};
  return std::nullopt;
}

}  // namespace lowland
