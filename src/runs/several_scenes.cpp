#include "runs/several_scenes.hpp"

#include <fmt/core.h>

#include "core/options.hpp"
#include "io/scenes/ground.hpp"
#include "pipeline/automatic.hpp"
#include "pipeline/method_table.hpp"

namespace lowland::runs {

void refuse_spatial_kernel_over_scenes(const io::Input& input, const std::string& method, const Settings& settings) {
  if (input.scenes.empty()) return;
  const std::string name = method == "auto" ? choose_method(*input.source, settings).method : method;
  const std::string kernel = settings.contains("kernel") ? to_text(settings.at("kernel")) : "auto";
  if (kernel == "bilateral" || (kernel == "auto" && method_traits(name).spatial == Spatial::on_scenes)) {
    throw InputError(
        fmt::format("the bilateral kernel of {0} weighs where pixels lie, which means nothing from one scene to the "
                    "next; leave out --method, or pick another --kernel (see `lowland methods {0}`)",
                    name));
  }
}

void warn_of_shared_ground(const io::Input& input, Report& report) {
  if (input.labels.names.empty()) return;
  for (auto one = input.scenes.begin(); one != input.scenes.end(); ++one) {
    const auto other = std::find_if(one + 1, input.scenes.end(),
                                    [&](const io::Scene& later) { return io::may_share_ground(*one, later); });
    if (other == input.scenes.end()) continue;
    report.warnings.push_back(
        fmt::format("{} and {} seem to show some of the same ground. Ground that is held out in one may be learnt in "
                    "the other, so the scores of the classes, by blocks too, can be too high.",
                    one->name, other->name));
    return;
  }
}

std::vector<figures::StackedScene> stacked_scenes(const io::Input& input) {
  std::vector<figures::StackedScene> scenes;
  scenes.reserve(input.scenes.size());
  for (const io::Scene& scene : input.scenes) scenes.push_back({scene.name, scene.grid, scene.first_line});
  return scenes;
}

void discount_padding(const io::Input& input, Report& report) {
  const std::size_t all = input.source->rows(), own = figures::own_rows(all, stacked_scenes(input));
  if (own == all) return;
  const std::string of_all = fmt::format(" of the {} pixels", all);
  for (std::string& note : report.notes) {
    const std::size_t end = note.find(of_all);
    if (end == std::string::npos || !(note.starts_with("Left out ") || note.ends_with("have no class."))) continue;
    const std::size_t begin = note.find_first_of("0123456789"), count = std::stoull(note.substr(begin)) - (all - own);
    note.replace(begin, end + of_all.size() - begin, fmt::format("{} of the {} pixels", count, own));
    if (count == 0) note.clear();
  }
  std::erase(report.notes, "");
}

}  // namespace lowland::runs
