#pragma once

// The commands. Each takes its arguments apart, calls src/runs or the server, and prints what came of it.

#include "cli/arguments.hpp"
#include "lowland/methods.hpp"

namespace lowland::cli {

// Each returns the exit status.
int embed_command(const Arguments& arguments);
int info_command(const Arguments& arguments);
int apply_command(const Arguments& arguments);
int classify_command(const Arguments& arguments);
int apply_classes_command(const Arguments& arguments);
int invert_command(const Arguments& arguments);
int compare_command(const Arguments& arguments);
int search_command(const Arguments& arguments);
int explore_command(const Arguments& arguments);
int score_command(const Arguments& arguments);
int sample_command(const Arguments& arguments);
int methods_command(const Arguments& arguments);

// For the help.
std::vector<OptionInfo> explore_options();
std::vector<OptionInfo> sample_options();
std::string sample_list();

}  // namespace lowland::cli
