#include "methods/problem.hpp"

#include <fmt/core.h>

#include "core/stage.hpp"

namespace lowland {

SharedSearch::SharedSearch(Space space, Graph given)
    : space_(std::move(space)), accuracy_(Accuracy::exact), given_(std::move(given)) {
  std::size_t fewest = SIZE_MAX;
  for (std::size_t i = 0; i < given_.size(); ++i) fewest = std::min(fewest, given_.degree(i));
  found_ = Neighbors(given_.size(), fewest);
  for (std::size_t i = 0; i < given_.size(); ++i) {
    std::ranges::copy(given_.targets_of(i).first(fewest), found_.index[i]);
    std::ranges::copy(given_.values_of(i).first(fewest), found_.distance[i]);
  }
}

const NeighborSearch& SharedSearch::index() {
  std::call_once(built_, [&] { index_ = std::make_unique<NeighborSearch>(space_, accuracy_); });
  return *index_;
}

const Neighbors& SharedSearch::neighbors(std::size_t count, Report& report) {
  if (given()) {
    if (found_.count() >= std::min(count, space_.size() - 1)) return found_;
    throw InputError(fmt::format(
        "each row needs {} neighbours besides itself, and some rows of the graph have only {}; give a fuller graph, or "
        "ask for smaller neighbourhoods",
        count, found_.count()));
  }
  if (found_.size() == 0 || found_.count() < std::min(count, space_.size() - 1)) {
    const StageTimer timer(report, "neighbours");
    found_ = index().nearest_others(count);
    recall_ = index().sampled_recall(found_);
  }
  if (!index().exact() && std::ranges::count(report.fit, "search_recall", &Measure::key) == 0) {
    report.fit.push_back({"search_recall", "Recall of the neighbour search", recall_, std::nullopt,
                          "The share of true neighbours that the approximate search found, on a sample of rows."});
    report.notes.push_back(fmt::format(
        "Neighbours were found approximately, with a recall of {:.3f}; --search exact finds them all.", recall_));
  }
  return found_;
}

}  // namespace lowland
