#pragma once

// The groups of the explorer's maps, and the classes that are learnt from its named selections.

#include "runs/classes/class_map.hpp"
#include "server/group_names.hpp"
#include "server/state/selections.hpp"

namespace lowland::server {

struct Groups {
  std::vector<std::int32_t> of_rows;
  std::vector<GroupName> names;
  Report report;
};

struct LearntClasses {
  runs::ClassMap map;
  std::vector<Selection> selections;  ///< As they were then.
};

/// Several threads may use it at once.
class Classing {
 public:
  /// Classes are always learnt with the run's `own` model, so they are those that `lowland classify` gives for the run.
  Classing(SharedView own, std::optional<SpectralLibrary> library);

  /// Whether the rows of a view can be grouped, classified and compared with examples.
  static bool suits(const View& view);
  const SpectralLibrary* library() const { return library_ ? &*library_ : nullptr; }

  /// With a `count` of 0, their number is chosen from the data. The last few answers are kept.
  std::shared_ptr<const Groups> groups(const SharedView& view, std::size_t count, const Control& control);
  /// Those that were last asked for; null if none were.
  std::shared_ptr<const Groups> known_groups(const View& view) const;

  void learn(std::vector<Selection> selections, const Control& control);
  /// Null before the first are.
  std::shared_ptr<const LearntClasses> learnt() const;
  /// Writes them as the new folder `target`.
  void save(const LearntClasses& classes, const std::filesystem::path& target);
  /// The last such folder; empty before the first.
  std::filesystem::path saved() const;

 private:
  struct KeptGroups {
    std::weak_ptr<const View> view;
    std::size_t count;
    std::shared_ptr<const Groups> groups;
  };

  const PreparedInput& own_rows();
  Groups find(const View& view, std::size_t count, const Control& control);

  SharedView own_;
  std::optional<SpectralLibrary> library_;
  std::mutex preparing_;
  std::unique_ptr<const PreparedInput> own_rows_;
  std::mutex grouping_;  // held during the work, so that two requests do not both do it
  mutable std::mutex keeping_;
  std::vector<KeptGroups> groups_;
  std::shared_ptr<const LearntClasses> learnt_;
  std::filesystem::path saved_;
};

}  // namespace lowland::server
