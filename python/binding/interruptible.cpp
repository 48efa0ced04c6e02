#include "interruptible.hpp"

#include <chrono>
#include <future>
#include <string>

#include "core/parallel.hpp"

namespace lowland::python {
namespace {

constexpr std::chrono::milliseconds kSignalPeriod(50);

bool ends_soon(const std::future<void>& running) {
  const nb::gil_scoped_release unlocked;
  return running.wait_for(kSignalPeriod) == std::future_status::ready;
}

}  // namespace

void run_interruptibly(int threads, const std::function<void(const Control&)>& work, nb::handle on_stage) {
  std::atomic<bool> cancel = false;
  Control control{threads, {}, &cancel};
  std::string current;
  if (on_stage && !on_stage.is_none()) {
    control.progress = [&](std::string_view stage, double /*done*/) {
      if (stage == current) return;
      current = stage;
      const nb::gil_scoped_acquire locked;
      on_stage(current.c_str());
    };
  }
  std::future<void> running = std::async(std::launch::async, [&] {
    const ControlScope scope(control);
    work(control);
  });
  while (!ends_soon(running)) {
    if (PyErr_CheckSignals() == 0) continue;
    cancel = true;
    while (!ends_soon(running)) {
    }  // the work still uses the caller's arrays
    throw nb::python_error();
  }
  running.get();
}

}  // namespace lowland::python
