#pragma once

#include "cli/arguments.hpp"
#include "io/input.hpp"
#include "lowland/methods.hpp"
#include "pipeline/report_json.hpp"

namespace lowland::cli {

const std::vector<OptionInfo>& read_option_table();

/// With a `model`, the rows are made to follow its schema.
io::Input read_input(const std::vector<std::string>& paths, const Settings& read_options,
                     const Schema* model = nullptr);

/// Puts what the readers had to say before the report's own notes and warnings.
void add_reading_notes(const io::Input& input, Report& report);

Origin origin_of(const Arguments& arguments, const io::Input& input);

/// A short name for the inputs, for headings.
std::string title_of(const std::vector<std::string>& paths);

}  // namespace lowland::cli
