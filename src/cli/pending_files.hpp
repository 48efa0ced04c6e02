#pragma once

#include <filesystem>

#include "cli/arguments.hpp"

namespace lowland::cli {

/// Output files that take their names only once all of them are whole.
class PendingFiles {
 public:
  explicit PendingFiles(const Arguments& arguments, std::vector<std::filesystem::path> inputs = {})
      : arguments_(arguments), inputs_(std::move(inputs)) {}
  PendingFiles(const PendingFiles&) = delete;
  PendingFiles& operator=(const PendingFiles&) = delete;
  ~PendingFiles();

  /// Where to write the output whose name has `suffix` added to its stem. It never replaces an input.
  std::filesystem::path add(const std::string& suffix, const std::filesystem::path& extension);
  void commit();

 private:
  const Arguments& arguments_;
  std::vector<std::filesystem::path> inputs_;
  std::vector<std::pair<std::filesystem::path, std::filesystem::path>> files_;  // target, pending
};

}  // namespace lowland::cli
