#pragma once

#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <memory>

#include "core/stored_model.hpp"
#include "graph/graph.hpp"
#include "lowland/data.hpp"
#include "module.hpp"

namespace lowland::python {

template <class T>
using MatrixView = nb::ndarray<const T, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
template <class T>
using VectorView = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// The class of each row, and the names of the classes.
using LabelView = std::pair<VectorView<std::int32_t>, std::vector<std::string>>;

/// Compressed rows: where each starts, its columns and its values.
using GraphView = std::tuple<VectorView<std::size_t>, VectorView<Index>, VectorView<float>>;

/// Throws an InputError unless it is sound, and leads only to the first `nodes`.
Graph graph_from(const GraphView& view, std::size_t nodes);

template <class T>
BasicMatrix<T> matrix_from(const MatrixView<T>& view) {
  BasicMatrix<T> matrix(view.shape(0), view.shape(1));
  std::copy_n(view.data(), matrix.size(), matrix.data());
  return matrix;
}

template <class T>
std::vector<T> vector_from(const VectorView<T>& view) {
  return {view.data(), view.data() + view.size()};
}

inline Labels labels_from(const std::optional<LabelView>& view) {
  return view ? Labels{vector_from(view->first), view->second} : Labels{};
}

/// A NumPy array that takes over the memory of `values`.
template <class Values>
nb::object array_owning(Values values, std::initializer_list<std::size_t> shape) {
  auto owned = std::make_unique<Values>(std::move(values));
  auto* data = owned->data();
  const nb::capsule owner(owned.release(), [](void* held) noexcept { delete static_cast<Values*>(held); });
  return nb::ndarray<nb::numpy, std::remove_pointer_t<decltype(data)>>(data, shape, owner).cast();
}

template <class T>
nb::object to_numpy(BasicMatrix<T> matrix) {
  const std::size_t rows = matrix.rows(), cols = matrix.cols();
  return array_owning(std::move(matrix), {rows, cols});
}

template <class T>
nb::object to_numpy(std::vector<T> values) {
  const std::size_t size = values.size();
  return array_owning(std::move(values), {size});
}

/// A file's contents for a pickle: its JSON, and its arrays by name.
nb::tuple to_state(StoredModel kept);
StoredModel stored_from(const nb::tuple& state);

/// As the dictionary that _core.pyi calls Schema.
nb::dict to_dict(const Schema& schema);
Schema schema_from(const nb::dict& fields);

}  // namespace lowland::python
