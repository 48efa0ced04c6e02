#include "server/state/classing.hpp"

#include "runs/classes/class_folder.hpp"
#include "runs/files/destination.hpp"

namespace lowland::server {
namespace {

/// Enough for a walk up and down a trail.
constexpr std::size_t kMostKeptGroups = 6;

}  // namespace

Classing::Classing(SharedView own, std::optional<SpectralLibrary> library)
    : own_(std::move(own)), library_(std::move(library)) {}

bool Classing::suits(const View& view) { return !view.search && view.data->problem().empty() && view.has_inverse(); }

// From the file and not from the copy in memory, which may have been rounded.
const PreparedInput& Classing::own_rows() {
  const std::scoped_lock lock(preparing_);
  if (!own_rows_) own_rows_ = std::make_unique<PreparedInput>(own_->model, own_->data->rows());
  return *own_rows_;
}

Groups Classing::find(const View& view, std::size_t count, const Control& control) {
  Settings settings;
  if (count > 0) settings["classes"] = static_cast<double>(count);
  const auto of_other_view = [&] {
    const std::shared_ptr<const RowSource> rows = view.own_of(view.data->quick_rows());
    return runs::find_groups(PreparedInput(view.model, *rows), settings, control);
  };
  runs::ClassMap map = &view == own_.get() ? runs::find_groups(own_rows(), settings, control) : of_other_view();
  std::vector<GroupName> names = name_groups(view, map.labels, library());
  return {std::move(map.labels.classes), std::move(names), std::move(map.report)};
}

std::shared_ptr<const Groups> Classing::groups(const SharedView& view, std::size_t count, const Control& control) {
  const std::scoped_lock working(grouping_);
  const auto is_asked = [&](const KeptGroups& kept) { return kept.view.lock() == view && kept.count == count; };
  const auto known = std::ranges::find_if(groups_, is_asked);
  auto found = known != groups_.end() ? known->groups : std::make_shared<Groups>(find(*view, count, control));
  const std::scoped_lock lock(keeping_);
  std::erase_if(groups_, is_asked);
  groups_.insert(groups_.begin(), {view, count, found});
  if (groups_.size() > kMostKeptGroups) groups_.pop_back();
  return found;
}

std::shared_ptr<const Groups> Classing::known_groups(const View& view) const {
  const std::scoped_lock lock(keeping_);
  const auto known = std::ranges::find(groups_, &view, [](const KeptGroups& kept) { return kept.view.lock().get(); });
  return known == groups_.end() ? nullptr : known->groups;
}

void Classing::learn(std::vector<Selection> selections, const Control& control) {
  runs::ClassMap map = runs::learn_classes(own_rows(), classes_of(selections, own_->rows()), {}, control);
  map.report.asked["labels"] = "selections";
  auto classes = std::make_shared<LearntClasses>(LearntClasses{std::move(map), std::move(selections)});
  const std::scoped_lock lock(keeping_);
  learnt_ = std::move(classes);
}

std::shared_ptr<const LearntClasses> Classing::learnt() const {
  const std::scoped_lock lock(keeping_);
  return learnt_;
}

void Classing::save(const LearntClasses& classes, const std::filesystem::path& target) {
  runs::OutputFolder staged({target}, {});
  runs::write_class_folder({staged.path(), own_->data->input(), own_->data->origin(), own_->model}, classes.map);
  staged.commit();
  const std::scoped_lock lock(keeping_);
  saved_ = target;
}

std::filesystem::path Classing::saved() const {
  const std::scoped_lock lock(keeping_);
  return saved_;
}

}  // namespace lowland::server
