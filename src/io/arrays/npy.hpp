#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "io/base/text_file.hpp"
#include "lowland/matrix.hpp"

namespace lowland::io {

void write_npy(const std::filesystem::path& path, const Matrix& values);
/// With a `row_shape`, each row is written as an array of that shape.
void write_npy(const std::filesystem::path& path, const DoubleMatrix& values,
               const std::vector<std::size_t>& row_shape = {});

/// Writes a float32 array block by block.
class NpyWriter {
 public:
  /// A `flat` array has one column, and so only one axis.
  NpyWriter(const std::filesystem::path& path, std::size_t rows, std::size_t cols, bool flat = false);
  void append(const Matrix& block);
  /// Throws unless every row has been appended.
  void close();

 private:
  OutputFile file_;
  std::size_t rows_left_;
  std::size_t cols_;
};

/// The bytes that come before the values of a row-major array of a NumPy `type` such as "<f4".
std::string npy_header(std::string_view type, const std::vector<std::size_t>& shape);

}  // namespace lowland::io
