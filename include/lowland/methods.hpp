#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "lowland/report.hpp"

namespace lowland {

struct OptionInfo {
  /// The numbers that an option takes besides its `words`.
  enum class Numbers : std::uint8_t { none, whole, real };

  std::string name;
  std::string help;
  Setting default_value;
  std::vector<std::string> words = {};
  Numbers numbers = Numbers::none;
  double least = 0;
  double most = std::numeric_limits<double>::infinity();
  bool at_apply = false;  ///< It may also be given when a model places new rows.
};

struct MethodInfo {
  std::string name;
  std::string summary;
  std::vector<OptionInfo> options;  ///< Its own, then those that every method has.
  bool takes_distances = true;
};

/// Every method, in the order of the manual.
const std::vector<MethodInfo>& methods();

/// Throws an InputError that lists the names if there is no such method.
const MethodInfo& method_info(std::string_view name);

}  // namespace lowland
