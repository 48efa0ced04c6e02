#pragma once

// A run folder that is opened again, with the input that it was made from.

#include "lowland/model.hpp"
#include "runs/reading.hpp"

namespace lowland::runs {

/// A run from elsewhere must not send Lowland to a server, or leave it waiting on a pipe or a device. The first throws
/// unless all paths are files or folders here. The second is for an option that may be FILE:NAME.
void require_local_files(const std::vector<std::string>& paths);
bool names_safe_file(const Settings& read_options, const std::string& option);

struct StoredRun {
  std::filesystem::path folder;
  Model model;
  Origin origin;
  io::Input input;  ///< It holds the values that were mapped. Its `files` include the run's model.
};

/// `run` is the folder or the model in it. `moved_inputs`, unless empty, say where its input is now.
StoredRun open_stored_run(const std::filesystem::path& run, const std::vector<std::string>& moved_inputs);

/// The named selections that the explorer keeps in a run, as classes. Where they overlap, the later one wins.
Labels read_selections(const StoredRun& run);
/// All rows of the one called `name`; none if there is no such selection.
std::vector<std::size_t> selected_rows(const StoredRun& run, const std::string& name);

}  // namespace lowland::runs
