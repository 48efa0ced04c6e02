#include "server/state/run_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "core/platform.hpp"
#include "io/base/text_file.hpp"
#include "io/rasters/side_files.hpp"
#include "server/guard.hpp"

namespace lowland::server {
namespace {

namespace fs = std::filesystem;

constexpr int kReportVersion = 1;
constexpr int kStateVersion = 1;
constexpr const char* kStateFolder = "explorer";

fs::file_type type_without_following(const fs::path& path) {
  std::error_code absent;
  return fs::symlink_status(path, absent).type();
}

fs::path state_name(const std::string& name) { return fs::path(kStateFolder) / (name + ".json"); }

}  // namespace

// On a file system without locks, work goes on without one.
FolderLock::FolderLock(const fs::path& folder) : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  while (flock(descriptor_, LOCK_EX) != 0 && errno == EINTR) continue;
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) close(descriptor_);
}

RunFolder::RunFolder(const fs::path& root) {
  std::error_code absent;
  root_ = fs::canonical(root.filename() == "model.lowland" ? fs::absolute(root).parent_path() : root, absent);
  const std::string wanted = "give a folder that `lowland embed` or `lowland search` wrote";
  if (absent || !has("report.json")) throw InputError(fmt::format("{} is not a run; {}", root.string(), wanted));
  report_ = parse_json(io::read_text(file("report.json")));
  if (report_.at("format") != "lowland-run" && !is_search())
    throw InputError(fmt::format("{} has no model of its own; {}", root.string(), wanted));
  if (report_.at("version").get<double>() > kReportVersion)
    throw InputError(fmt::format("{} was written by a newer Lowland; install that one", root.string()));
}

bool RunFolder::has(const fs::path& name) const {
  return type_without_following((root_ / name).parent_path()) == fs::file_type::directory &&
         type_without_following(root_ / name) == fs::file_type::regular;
}

fs::path RunFolder::file(const fs::path& name) const {
  if (has(name)) return root_ / name;
  throw InputError(fmt::format("{} is missing, or is a link or other special file; put the file itself there",
                               (root_ / name).string()));
}

fs::path RunFolder::own_folder(const fs::path& name) const {
  fs::path folder = root_ / name;
  std::error_code failure;
  if (type_without_following(folder) == fs::file_type::not_found) fs::create_directory(folder, failure);
  if (failure) {
    throw Refusal(Status::conflict, fmt::format("cannot make {}: {}; copy the run to where you may write",
                                                folder.string(), failure.message()));
  }
  if (type_without_following(folder) != fs::file_type::directory)
    throw Refusal(Status::conflict, folder.string() + " is a link or a file, where a folder should be; remove it");
  return folder;
}

fs::path RunFolder::replace(const std::string& name, const std::function<void(const fs::path&)>& write) const {
  const fs::path folder = own_folder(kStateFolder);
  // In a folder of its own and under its last name, by which a raster knows its side files.
  const fs::path partial = folder / ("." + random_token());
  std::error_code ignored;
  try {
    fs::create_directory(partial);
    write(partial / name);
    for (const fs::directory_entry& entry : fs::directory_iterator(partial)) platform::flush_to_disk(entry.path());
    io::move_with_side_files(partial / name, folder);
  } catch (...) {
    fs::remove_all(partial, ignored);
    throw;
  }
  fs::remove_all(partial, ignored);
  return folder / name;
}

fs::path RunFolder::new_run(const std::string& stem) const {
  const fs::path folder = own_folder(own_folder(kStateFolder) / "runs");
  for (int number = 1;; ++number) {
    fs::path path = folder / fmt::format("{}-{}", stem, number);
    if (std::error_code absent; !fs::exists(fs::symlink_status(path, absent))) return path;
  }
}

void RunFolder::refuse_state(const std::string& name, std::string_view reason) const {
  throw Refusal(Status::conflict, fmt::format("{} {}, so it is neither used nor replaced; move it away to start afresh",
                                              (root_ / state_name(name)).string(), reason));
}

Json RunFolder::read_state(const std::string& name, const std::string& subject) const {
  if (!has(state_name(name))) return nullptr;
  Json state;
  bool newer = false, same_subject = false;
  try {
    state = parse_json(io::read_text(root_ / state_name(name)));
    newer = state.at("version").get<double>() > kStateVersion;
    same_subject = !newer && state.at("format") == "lowland-explorer-" + name && state.at("subject") == subject;
  } catch (const std::exception&) {
    refuse_state(name, "is damaged");
  }
  if (newer) refuse_state(name, "is from a newer Lowland");
  if (!same_subject) refuse_state(name, "is about other rows than this run's");
  return state;
}

void RunFolder::write_state(const std::string& name, const std::string& subject, const Json& contents) const {
  Json state = {{"format", "lowland-explorer-" + name}, {"version", kStateVersion}, {"subject", subject}};
  state.update(contents);
  replace(name + ".json", [&](const fs::path& path) { io::write_text(path, text_of(state)); });
}

}  // namespace lowland::server
