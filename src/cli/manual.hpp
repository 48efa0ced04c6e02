#pragma once

#include <string>
#include <vector>

namespace lowland::cli {

/// An option or a positional argument, as --help shows it.
struct ArgumentHelp {
  std::vector<std::string> names;  ///< Such as -o and --output, or INPUT.
  std::string value;               ///< What follows an option, such as PATH or N|auto; empty for a flag.
  std::string help;
  std::string group;

  bool is_option() const { return names.front().starts_with('-'); }
};

struct CommandHelp {
  std::string name;
  std::string help;
  std::vector<ArgumentHelp> arguments;
};

/// lowland(1), in roff.
std::string manual_page(const std::string& summary, const std::vector<CommandHelp>& commands);

/// A script for bash to source.
std::string bash_completion(const std::vector<CommandHelp>& commands);

}  // namespace lowland::cli
