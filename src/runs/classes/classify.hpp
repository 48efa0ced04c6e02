#pragma once

// From a run to a folder of classes, and from that folder to the same classes on new data.

#include "lowland/control.hpp"
#include "lowland/methods.hpp"
#include "runs/files/destination.hpp"
#include "runs/reading.hpp"

namespace lowland::runs {

/// Those of `class_options`, and those that name files.
std::vector<OptionInfo> classify_options();

struct WrittenClasses {
  Kind kind = Kind::table;
  std::size_t classes = 0;
  Report report;
};

/// `moved_inputs`, unless empty, say where the run's input is now. Memory does not follow the size of a scene, but for
/// its labels.
WrittenClasses classify_to_folder(const std::filesystem::path& run, const std::vector<std::string>& moved_inputs,
                                  const Settings& settings, const Destination& destination, const Control& control);

WrittenClasses apply_classes_to_folder(const std::filesystem::path& classes, const NamedInput& named,
                                       const Destination& destination, const Control& control);

}  // namespace lowland::runs
