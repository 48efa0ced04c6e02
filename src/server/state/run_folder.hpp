#pragma once

// The explorer's access to a run's folder.

#include <filesystem>
#include <functional>

#include "server/message.hpp"

namespace lowland::server {

/// While it lives, no other explorer of the same folder, and no other thread, holds one. Take only one at a time.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

/// The only way to the files of a run. It may be someone else's, so no link in it is followed, and all that is written
/// goes into its folder explorer/.
class RunFolder {
 public:
  explicit RunFolder(const std::filesystem::path& root);

  const std::filesystem::path& root() const { return root_; }
  const Json& report() const { return report_; }
  bool is_search() const { return report_.at("format") == "lowland-search"; }

  /// Whether it holds an ordinary file of this name.
  bool has(const std::filesystem::path& name) const;
  /// Throws InputError unless it does.
  std::filesystem::path file(const std::filesystem::path& name) const;

  /// Has `write` fill a file that then becomes explorer/NAME in one step, and returns that path.
  std::filesystem::path replace(const std::string& name,
                                const std::function<void(const std::filesystem::path&)>& write) const;
  /// A path in explorer/runs/ that is not taken.
  std::filesystem::path new_run(const std::string& stem) const;

  /// The contents of explorer/NAME.json, or null if there is none. Refuses one that is damaged, newer or about another
  /// `subject`, as it is when the run has been replaced by one of other rows.
  Json read_state(const std::string& name, const std::string& subject) const;
  void write_state(const std::string& name, const std::string& subject, const Json& contents) const;
  /// Says why explorer/NAME.json cannot be used, and the way out.
  [[noreturn]] void refuse_state(const std::string& name, std::string_view reason) const;

 private:
  std::filesystem::path own_folder(const std::filesystem::path& name) const;

  std::filesystem::path root_;
  Json report_;
};

}  // namespace lowland::server
