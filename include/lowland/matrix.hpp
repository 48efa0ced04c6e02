#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace lowland {

/// A dense row-major array that owns its values.
template <class T>
class BasicMatrix {
 public:
  BasicMatrix() = default;
  BasicMatrix(std::size_t rows, std::size_t cols, T fill = T{})
      : rows_(rows), cols_(cols), values_(rows * cols, fill) {}

  std::size_t rows() const { return rows_; }
  std::size_t cols() const { return cols_; }
  std::size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }

  T* data() { return values_.data(); }
  const T* data() const { return values_.data(); }
  std::span<T> values() { return values_; }
  std::span<const T> values() const { return values_; }

  /// The first value of a row, so that `matrix[row][column]` is an element.
  T* operator[](std::size_t row) { return values_.data() + row * cols_; }
  const T* operator[](std::size_t row) const { return values_.data() + row * cols_; }
  std::span<T> row(std::size_t index) { return {(*this)[index], cols_}; }
  std::span<const T> row(std::size_t index) const { return {(*this)[index], cols_}; }

  /// Keeps the first rows, or appends rows of zeros.
  void resize_rows(std::size_t rows) {
    values_.resize(rows * cols_);
    rows_ = rows;
  }

  /// Makes room for this many rows, without touching it.
  void reserve_rows(std::size_t rows) { values_.reserve(rows * cols_); }

  bool operator==(const BasicMatrix&) const = default;

 private:
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
  std::vector<T> values_;
};

using Matrix = BasicMatrix<float>;
using DoubleMatrix = BasicMatrix<double>;

}  // namespace lowland
