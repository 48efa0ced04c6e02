#pragma once

// The explorer's HTTP server, as the front ends start and stop it.

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "lowland/report.hpp"

namespace lowland::server {

struct ExploreOptions {
  std::filesystem::path run;                ///< A run, or the folder of a search.
  int port = 0;                             ///< 0 takes any that is free.
  std::vector<std::string> inputs = {};     ///< In place of those that the run recorded.
  std::vector<std::string> objective = {};  ///< With the settings, as for `runs::choose_objective`.
  Settings objective_settings = {};
  int threads = 0;
  std::string library = {};  ///< A file of reference spectra, to match groups and selections with.
};

/// Serves the explorer on the loopback interface, from threads of its own, for as long as it lives.
class Explorer {
 public:
  /// Throws InputError if the folder cannot be explored or the port is taken.
  explicit Explorer(const ExploreOptions& options);
  Explorer(const Explorer&) = delete;
  Explorer& operator=(const Explorer&) = delete;
  ~Explorer();

  /// It holds the token, and so is the key to the run.
  std::string url() const;
  /// What the user should know of how the run was opened, such as that its input has moved.
  std::vector<std::string> warnings() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace lowland::server
