#pragma once

#include <functional>
#include <memory>

#include "lowland/control.hpp"
#include "module.hpp"

namespace lowland::python {

/// Runs `work` without the GIL, on a thread of its own, while the calling thread lets Python handle signals. If a
/// handler raises, as that of Ctrl-C does, the work is cancelled and that exception is passed on.
/// `on_stage`, unless it is null or None, is called with the name of each stage that the work enters.
void run_interruptibly(int threads, const std::function<void(const Control&)>& work, nb::handle on_stage = {});

/// The same for work that has a result.
template <class Work>
auto compute_interruptibly(int threads, const Work& work, nb::handle on_stage = {}) {
  using Result = decltype(work(Control()));
  std::unique_ptr<Result> result;
  run_interruptibly(
      threads, [&](const Control& control) { result = std::make_unique<Result>(work(control)); }, on_stage);
  return std::move(*result);
}

}  // namespace lowland::python
