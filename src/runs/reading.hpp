#pragma once

#include "io/input.hpp"
#include "lowland/methods.hpp"
#include "pipeline/report_json.hpp"

namespace lowland::runs {

const std::vector<OptionInfo>& read_option_table();

/// With a `model`, the rows are made to follow its schema.
io::Input read_input(const std::vector<std::string>& paths, const Settings& read_options,
                     const Schema* model = nullptr);

/// Puts what the readers had to say before the report's own notes and warnings.
void add_reading_notes(const io::Input& input, Report& report);

Origin origin_of(const std::vector<std::string>& paths, const Settings& read_options, const io::Input& input);

/// A short name for the inputs, for headings.
std::string title_of(const std::vector<std::string>& paths);

/// A heading for every column: its wavelength, its name or its number.
std::vector<std::string> column_titles(const Schema& schema);

}  // namespace lowland::runs
