#pragma once

// The options for reading an input, and how a result records and names that input.

#include "io/input.hpp"
#include "lowland/methods.hpp"
#include "pipeline/report_json.hpp"

namespace lowland::runs {

/// An input as the user named it.
struct NamedInput {
  std::vector<std::string> paths;
  Settings read_options;
};

const std::vector<OptionInfo>& read_option_table();

/// With a `model`, the rows are made to follow its schema.
io::Input read_input(const std::vector<std::string>& paths, const Settings& read_options,
                     const Schema* model = nullptr);

/// Positions on a map, which are read more strictly than a table.
io::Input read_positions(const std::vector<std::string>& paths, const Settings& read_options);

/// Reads a run's input again, by the rules that its model was `fitted` under. Labels that can no longer be read are
/// left out, and taken out of `origin`.
io::Input reopen_input(Origin& origin, const Schema& fitted);

/// Puts what the readers had to say before the report's own notes and warnings.
void add_reading_notes(const io::Input& input, Report& report);

Origin origin_of(const std::vector<std::string>& paths, const Settings& read_options, const io::Input& input);

/// A short name for the inputs, for headings.
std::string title_of(const std::vector<std::string>& paths);

/// A heading for every column: its wavelength, its name or its number.
std::vector<std::string> column_titles(const Schema& schema);

}  // namespace lowland::runs
