#pragma once

#include <atomic>
#include <functional>
#include <string_view>

namespace lowland {

/// How a long call runs. None of it changes the result.
struct Control {
  /// Threads to use; 0 means every core.
  int threads = 0;
  /// Called on the calling thread with the stage's name and the share of it that is done. It may throw to stop.
  std::function<void(std::string_view stage, double done)> progress;
  /// When this becomes true, the call soon throws `Cancelled`.
  const std::atomic<bool>* cancel = nullptr;
};

}  // namespace lowland
