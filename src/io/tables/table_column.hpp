#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "io/tables/sheet_numbers.hpp"
#include "prepare/tables/quantities.hpp"

namespace lowland::io {

/// What a laboratory wrote in place of a plain number, or beside one.
enum class Remark : std::uint8_t {
  none,
  below_limit,   ///< Such as <0.5. The value is half the limit.
  below_word,    ///< Such as bdl, without a value.
  not_detected,  ///< n.d., which outside a table of assays means "not determined".
  flag,          ///< Such as 1.5*.
};

/// One column of a table while it is being read.
struct TableColumn {
  struct Remarked {
    std::size_t row;
    Remark remark;
  };
  std::string name;
  bool named = false;  ///< The file gives the name.
  Quantity quantity;
  ColumnReading reading;
  double stated_limit = 0;  ///< From a row of detection limits.
  ColumnSummary summary;
  std::vector<double> values;  ///< NaN where a cell holds no number.
  std::vector<Remarked> remarks;

  bool is_numeric() const { return summary.numbers > 0 && summary.numbers >= summary.texts.count; }
  /// 3.000 is whole too.
  bool is_whole() const {
    return std::ranges::all_of(values, [](double value) { return std::isnan(value) || value == std::floor(value); });
  }
};

}  // namespace lowland::io
