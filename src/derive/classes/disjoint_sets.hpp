// Sets of numbers that can be joined: union-find.
#pragma once

#include "core/rows.hpp"

namespace lowland {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(first_indices(count)) {}

  /// The least number in the set.
  Index find(Index member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  /// False if they were in one set already.
  bool join(Index a, Index b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<Index> parents_;
};

}  // namespace lowland
