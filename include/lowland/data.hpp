#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "lowland/matrix.hpp"

namespace lowland {

/// What a row stands for: a record, a pixel, an image, or an object known only by its distances to others.
enum class Kind : std::uint8_t { table, scene, images, distances };

/// What the reader of a table learnt about one of its columns.
struct ColumnReading {
  std::string unit;              ///< As the file states it; empty if it does not.
  double below_detection = 0;    ///< What words such as "bdl" stand for; 0 if they are missing values.
  bool negative_codes = false;   ///< A small negative value is a detection limit.
  bool mostly_censored = false;  ///< Few of its values were measured, and the user did not ask for it by name.
};

/// What the columns mean. A model keeps the schema of its input, and new rows must follow it.
struct Schema {
  Kind kind = Kind::table;
  std::size_t columns = 0;
  std::vector<std::string> column_names;     ///< Empty, or one per column.
  std::vector<double> wavelengths;           ///< Empty, or one per column, in nanometres.
  std::vector<std::size_t> bad_columns;      ///< Flagged by the file's header; never compared.
  std::vector<std::size_t> skipped_columns;  ///< Left out by the user; never compared.
  /// For images, whose values run row by row with the channels of a pixel side by side.
  std::size_t image_height = 0;
  std::size_t image_width = 0;
  std::size_t image_channels = 0;
  std::vector<double> band_widths = {};  ///< Empty, or one per column: the full width at half maximum, in nanometres.
  /// The edition of the rules by which files become rows. It is 1 in a model of release 0.1, which knew no products.
  std::size_t reading_rules = 2;
  std::vector<ColumnReading> readings = {};  ///< Empty, or one per column.
  std::optional<double> nodata = {};         ///< The stored value that the user declared to mean "missing".
  bool keeps_zeros = false;                  ///< The user declared that zeros never mean "missing".
};

/// The pixel grid of a scene, whose rows are its pixels line by line. Zero for other kinds.
struct Grid {
  std::size_t height = 0;
  std::size_t width = 0;
};

/// Rows that are read by blocks, so that they need not fit in memory. Lowland reads from one thread at a time.
class RowSource {
 public:
  RowSource(Schema schema, std::size_t rows, Grid grid = {}) : schema_(std::move(schema)), rows_(rows), grid_(grid) {}
  RowSource(const RowSource&) = delete;
  RowSource& operator=(const RowSource&) = delete;
  virtual ~RowSource() = default;

  const Schema& schema() const { return schema_; }
  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return schema_.columns; }
  Grid grid() const { return grid_; }

  /// Writes `count` rows from `first` on to `out`, row-major, in the input's units. A missing value is NaN.
  virtual void read(std::size_t first, std::size_t count, double* out) const = 0;

 private:
  Schema schema_;
  std::size_t rows_;
  Grid grid_;
};

/// Rows held in memory.
template <class T>
class MatrixSource : public RowSource {
 public:
  explicit MatrixSource(BasicMatrix<T> values, Schema schema = {}, Grid grid = {})
      : RowSource(with_columns(std::move(schema), values.cols()), values.rows(), grid), values_(std::move(values)) {}

  void read(std::size_t first, std::size_t count, double* out) const override {
    std::copy_n(values_[first], count * values_.cols(), out);
  }

 private:
  static Schema with_columns(Schema schema, std::size_t columns) {
    schema.columns = columns;
    return schema;
  }

  BasicMatrix<T> values_;
};

/// A class for each row.
struct Labels {
  static constexpr std::int32_t unlabelled = -1;
  std::vector<std::int32_t> classes;  ///< Empty, or per row an index into `names` or `unlabelled`.
  std::vector<std::string> names;
};

}  // namespace lowland
