#pragma once

// The arrays, rasters and tables of a class map, written block by block.

#include <optional>

#include "derive/classes/classifier.hpp"
#include "io/base/text_file.hpp"
#include "io/input.hpp"
#include "io/rasters/raster_writer.hpp"

namespace lowland::runs {

/// With the colours that the figures and the explorer give the classes.
io::ClassKey class_key(const std::vector<std::string>& names, const std::vector<std::uint32_t>& numbers);
/// A column with the number of each class, and 0 for none.
Matrix numbers_of(std::span<const std::int32_t> classes, const io::ClassKey& key);

/// Writes classes.npy and confidence.npy, and for a scene the same as .tif or for anything else rows.csv. Of several
/// scenes, each has its own in its folder.
class ClassFiles {
 public:
  ClassFiles(std::filesystem::path folder, const io::Input& input, io::ClassKey key);
  /// The next rows of the input.
  void append(const ClassBlock& block);
  void close();

 private:
  /// The files of one scene, or of the whole input.
  struct Sheet {
    Sheet(const std::filesystem::path& folder, std::size_t rows);
    void add_rasters(const std::filesystem::path& folder, Grid grid, const io::ClassKey& key,
                     const Georeference& place);
    void append(const ClassBlock& block, const io::ClassKey& key);
    void close();

    io::OutputFile classes, confidence;
    std::optional<io::RasterWriter> class_raster, confidence_raster;
  };

  void append_to_scenes(const ClassBlock& block);
  void append_to_table(const ClassBlock& block);
  void write_sites() const;

  std::filesystem::path folder_;
  const io::Input& input_;
  io::ClassKey key_;
  Sheet whole_;
  std::optional<Sheet> scene_;
  std::optional<io::OutputFile> table_;
  ClassBlock at_sites_;  ///< All rows so far, if they have sites.
  std::size_t next_row_ = 0;
};

}  // namespace lowland::runs
