// Reads an input through a fitted preparation, in bounded memory.
#pragma once

#include "prepare/preparation.hpp"

namespace lowland {

class NoveltyDetector;

/// A run of input rows. What a row comes to does not depend on the block that it is in.
struct PreparedBlock {
  std::size_t first = 0;
  std::size_t count = 0;
  /// Where in the input those rows stand that were wanted and can be compared. Rising.
  std::vector<std::size_t> input_rows;
  /// Those rows, prepared. They last only while the block is visited.
  Space rows;
  /// Theirs, if a detector was given.
  std::vector<float> novelty = {};

  /// A row for each of the block's, from one for each of `rows`; NaN for the others.
  Matrix spread(const Matrix& values) const;
};

/// Visits blocks that cover the source from first row to last. An empty `wanted` wants every row.
void for_each_prepared_block(const Preparation& preparation, const RowSource& source, const std::vector<bool>& wanted,
                             std::string_view stage, const std::function<void(const PreparedBlock&)>& visit,
                             const NoveltyDetector* detector = nullptr);

/// These input rows, prepared, in the order given. One that cannot be compared is NaN.
Matrix prepared_rows(const Preparation& preparation, const RowSource& source, std::span<const std::size_t> input_rows);

}  // namespace lowland
