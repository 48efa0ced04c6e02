#pragma once

// Opens and saves a parameter search for the explorer.

#include <atomic>

#include "runs/objective.hpp"
#include "server/explorer.hpp"
#include "server/state/run_folder.hpp"
#include "server/view.hpp"

namespace lowland::server {

/// The folder of a search, and what the explorer has added to it.
class MinimaStore {
 public:
  /// A program that the folder names is never run: only one in `options` is, and `cancel` stops it.
  MinimaStore(const RunFolder& folder, const ExploreOptions& options, const std::atomic<bool>* cancel);

  /// Tells this search from another that has taken its place in the folder.
  const std::string& subject() const { return subject_; }

  View open(std::vector<std::string>& warnings) const;
  View view_of(MinimaSearch search) const;
  /// Throws if `change` would, as far as can be known before the work.
  void require_writable() const;
  /// Makes a change to the search as the folder now holds it, with whatever another explorer has added, and saves it.
  MinimaSearch change(const MinimaSearch& known, const std::function<void(MinimaSearch&)>& edit) const;

 private:
  void claim_state() const;

  const RunFolder& folder_;
  std::string subject_;
  std::string recorded_title_;
  std::string title_;
  runs::ChosenObjective chosen_;
};

}  // namespace lowland::server
