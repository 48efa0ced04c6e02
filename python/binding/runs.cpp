// Whole commands, which write the same folders as the program.
#include "convert.hpp"
#include "interruptible.hpp"
#include "runs/classes/classify.hpp"
#include "runs/embed.hpp"

namespace lowland::python {
namespace {

void embed_run(const std::vector<std::string>& paths, const Settings& reading, const std::string& method,
               const Settings& settings, const std::string& folder, bool force, bool figures, int threads) {
  run_interruptibly(threads, [&](const Control& control) {
    runs::embed_to_folder({paths, reading}, method, settings, {folder, force, figures}, control);
  });
}

void classify_run(const std::string& run, const Settings& settings, const std::string& folder, bool figures,
                  int threads) {
  run_interruptibly(threads, [&](const Control& control) {
    runs::classify_to_folder(run, {}, settings, {folder, true, figures}, control);
  });
}

void classify_files(const std::string& classes, const std::vector<std::string>& paths, const Settings& reading,
                    const std::string& folder, int threads) {
  run_interruptibly(threads, [&](const Control& control) {
    runs::apply_classes_to_folder(classes, {paths, reading}, {folder, false, false}, control);
  });
}

}  // namespace

void bind_runs(nb::module_& module) {
  module.def("embed_run", embed_run);
  module.def("classify_run", classify_run);
  module.def("classify_files", classify_files);
}

}  // namespace lowland::python
