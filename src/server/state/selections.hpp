#pragma once

// The selections that a user has named and kept.

#include <mutex>
#include <optional>

#include "lowland/data.hpp"
#include "server/state/run_folder.hpp"

namespace lowland::server {

struct Selection {
  std::size_t id = 0;
  std::string name;
  std::string mask;

  bool operator==(const Selection&) const = default;
};

/// The named selections in explorer/selections.json. The file is read at every call, so that two explorers of one run
/// see each other's. `rows` is their number now; a search gains rows, which earlier selections do not hold.
class Selections {
 public:
  Selections(const RunFolder& folder, std::string subject) : folder_(folder), subject_(std::move(subject)) {}

  /// In the order of their making. Empty if the file cannot be used.
  std::vector<Selection> all(std::size_t rows) const;
  /// Why the file cannot be used; empty if it can.
  std::string problem() const;

  /// One of the same name is replaced if `may_replace`, and otherwise the new one is refused.
  void put(const std::string& name, std::string_view mask, std::size_t rows, bool may_replace);
  void rename(std::size_t id, const std::string& name);
  /// Adds rows to one selection, or with no `id` to none, and takes them from all others. Emptied ones are removed.
  void assign(std::optional<std::size_t> id, std::string_view mask, std::size_t rows);
  void remove(std::size_t id);

  /// What `undo` would take back, in words; empty if nothing.
  std::string last_change() const;
  /// Takes back the last change made through this object, and leaves those of other explorers.
  void undo();

 private:
  using List = std::vector<Selection>;
  /// Only the selections that differ.
  struct Change {
    std::string words;
    List before;
    List after;
  };

  List read() const;
  void write(const List& selections) const;
  /// `edit` returns what it did, in words.
  void change(const std::function<std::string(List&)>& edit);

  const RunFolder& folder_;
  std::string subject_;
  mutable std::mutex changing_;
  std::vector<Change> history_;
  // The masks of a large scene take far longer to parse than to read.
  mutable std::mutex parsing_;
  mutable std::string parsed_text_;
  mutable List parsed_;
};

/// A class for each selection. Where they overlap, the later one wins.
Labels classes_of(const std::vector<Selection>& selections, std::size_t rows);

}  // namespace lowland::server
