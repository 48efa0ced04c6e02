// Medians, quantiles and ranks.
#pragma once

#include <algorithm>
#include <vector>

#include "core/rows.hpp"

namespace lowland {

/// The value that would stand at `rank` if they were sorted. It leaves them in another order.
template <class T>
T value_at_rank(std::vector<T>& values, std::size_t rank) {
  std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(rank));
  return values[rank];
}

/// Of an even number of values, the greater of the middle two. 0 if there are none.
template <class T>
T median_of(std::vector<T> values) {
  return values.empty() ? T{} : value_at_rank(values, values.size() / 2);
}

/// Where the share falls between two values, the lesser. 0 if there are none.
template <class T>
T quantile_of(std::vector<T> values, double share) {
  if (values.empty()) return T{};
  return value_at_rank(values, static_cast<std::size_t>(share * static_cast<double>(values.size() - 1)));
}

/// The rank of each value, from ½ for the least. Equal values share the middle of their ranks.
template <class T>
std::vector<double> middle_ranks(const std::vector<T>& values) {
  std::vector<Index> order = first_indices(values.size());
  std::ranges::sort(order, {}, [&](Index i) { return values[i]; });
  std::vector<double> ranks(order.size());
  for (std::size_t begin = 0, end = 1; begin < order.size(); begin = end++) {
    while (end < order.size() && values[order[end]] == values[order[begin]]) ++end;
    for (std::size_t i = begin; i < end; ++i) ranks[order[i]] = static_cast<double>(begin + end) / 2;
  }
  return ranks;
}

}  // namespace lowland
