#include "io/arrays/npy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lowland/error.hpp"

namespace lowland::io {
namespace {

template <class T>
std::string_view bytes_of(const BasicMatrix<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

}  // namespace

std::string npy_header(std::string_view type, const std::vector<std::size_t>& shape) {
  // 128 bytes hold the sizes of any real array, and keep the values aligned as NumPy asks.
  constexpr std::string_view kStart("\x93NUMPY\x01\x00\x76\x00", 10);
  const std::string fields = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}{}), }}", type,
                                         fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
  return fmt::format("{}{:<117}\n", kStart, fields);
}

void write_npy(const std::filesystem::path& path, const Matrix& values) {
  NpyWriter writer(path, values.rows(), values.cols());
  writer.append(values);
  writer.close();
}

void write_npy(const std::filesystem::path& path, const DoubleMatrix& values,
               const std::vector<std::size_t>& row_shape) {
  std::vector<std::size_t> shape = row_shape.empty() ? std::vector{values.cols()} : row_shape;
  shape.insert(shape.begin(), values.rows());
  OutputFile file(path);
  file.write(npy_header("<f8", shape));
  file.write(bytes_of(values));
  file.close();
}

NpyWriter::NpyWriter(const std::filesystem::path& path, std::size_t rows, std::size_t cols, bool flat)
    : file_(path), rows_left_(rows), cols_(cols) {
  file_.write(npy_header("<f4", flat ? std::vector{rows} : std::vector{rows, cols}));
}

void NpyWriter::append(const Matrix& block) {
  if (block.cols() != cols_ || block.rows() > rows_left_) throw Error("a block does not fit the .npy file's shape");
  file_.write(bytes_of(block));
  rows_left_ -= block.rows();
}

void NpyWriter::close() {
  if (rows_left_ > 0) throw Error(fmt::format("a .npy file was closed {} rows early", rows_left_));
  file_.close();
}

}  // namespace lowland::io
