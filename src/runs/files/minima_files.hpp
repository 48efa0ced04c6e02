#pragma once

// The tables that a search for minima reads and writes.

#include <filesystem>
#include <fstream>

#include "minima/minima.hpp"

namespace lowland::runs {

/// Such as "depth=0:500,-1:1". A range without a name is called by its place: p2.
std::vector<Parameter> parse_ranges(const std::string& option, std::string_view text);

/// Throws InputError unless `name` can head a column of the table of minima.
void check_parameter_name(const std::string& name);

/// Columns: x1, x2, value, generation, control (0 or 1), then the parameters.
void write_minima(const std::filesystem::path& file, const std::vector<Minimum>& minima,
                  const std::vector<Parameter>& parameters);

/// A table that gains a line for each minimum as it is found, and so outlasts a search that is stopped or killed.
class MinimaJournal {
 public:
  /// The file is STEM-unfinished-N.csv, with the first N that is free when the first minimum comes.
  MinimaJournal(std::filesystem::path stem, std::vector<Parameter> parameters)
      : stem_(std::move(stem)), parameters_(std::move(parameters)) {}

  void add(const Minimum& minimum);
  /// Removes the file, once its minima are safe elsewhere.
  void discard();
  /// Says where the minima are and how to go on from them. Empty if there are none.
  std::string advice() const;

 private:
  std::filesystem::path stem_;
  std::vector<Parameter> parameters_;
  std::filesystem::path path_;
  std::ofstream file_;
  std::size_t count_ = 0;
};

/// From the folder of a search, with its generations and its map, or from any table of parameters.
std::vector<Minimum> read_minima(const std::filesystem::path& path, const std::vector<Parameter>& parameters);

Matrix read_positions(const std::filesystem::path& file);

}  // namespace lowland::runs
