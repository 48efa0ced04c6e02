#include "core/frames.hpp"

#include <utility>

namespace lowland {
namespace {

thread_local FrameScope* innermost_watcher = nullptr;

}  // namespace

FrameScope::FrameScope(std::function<void(const MakeFrame&)> watcher)
    : watcher_(std::move(watcher)), outer_(std::exchange(innermost_watcher, this)) {}

FrameScope::~FrameScope() { innermost_watcher = outer_; }

void offer_frame(const MakeFrame& make) {
  if (!innermost_watcher) return;
  struct SteppedOut {
    FrameScope* scope;
    ~SteppedOut() { innermost_watcher = scope; }
  };
  const SteppedOut from{std::exchange(innermost_watcher, innermost_watcher->outer_)};
  from.scope->watcher_(make);
}

}  // namespace lowland
