#pragma once

// The size and the mean of each class, gathered block by block.

#include "derive/classes/classifier.hpp"
#include "io/input.hpp"
#include "io/rasters/raster_writer.hpp"

namespace lowland::runs {

class ClassSummary {
 public:
  ClassSummary(const io::Input& input, io::ClassKey key);
  /// The next rows of the input, which are read again for their values.
  void add(const ClassBlock& block);

  /// A row for each class, in the input's units and columns. It has no columns for images or distances.
  DoubleMatrix means() const;
  /// Writes classes.csv.
  void write(const std::filesystem::path& file) const;
  /// Adds the table "classes", and for spectra the chart "class_spectra".
  void report(const Model& model, Report& report) const;

 private:
  void add_values(std::span<const std::int32_t> classes, std::size_t first);

  const io::Input& input_;
  io::ClassKey key_;
  std::vector<double> pixel_areas_;  // in m², on each line; empty if they are not known
  std::vector<double> counts_, areas_, confidences_;
  DoubleMatrix sums_, missing_, values_;
  std::size_t next_row_ = 0;
};

}  // namespace lowland::runs
