#pragma once

// What a method is to the rest of Lowland: its entry in the table, what a fit returns, and how new rows are placed.

#include <functional>

#include "core/stored_model.hpp"
#include "graph/graph.hpp"
#include "lowland/error.hpp"
#include "methods/problem.hpp"

namespace lowland {

/// What a method returns. The coordinates and the state are kept in the model.
struct Fitted {
  Matrix coordinates;
  std::map<std::string, StoredArray> state = {};
  std::vector<RowValues> row_values = {};  ///< With a value for each row of the problem.
  Graph reconstruction = {};               ///< If the method has them, the weights that rebuild a row from others.
  DoubleMatrix unrounded = {};             ///< The coordinates, if they were found in double precision. Never stored.

  /// An array of the state. A model file may be damaged, so its shape is checked; 0 stands for any size.
  template <class Array>
  const Array& stored(const std::string& name, std::size_t rows, std::size_t cols) const {
    const auto entry = state.find(name);
    const Array* array = entry == state.end() ? nullptr : std::get_if<Array>(&entry->second);
    if (!array || array->empty() || (rows && array->rows() != rows) || (cols && array->cols() != cols)) {
      throw InputError("the model is damaged: its array \"" + name + "\" is missing or has the wrong shape");
    }
    return *array;
  }
};

/// Gives new rows their coordinates. A row's result must not depend on the others in the batch.
struct Placer {
  /// How many of the nearest fitted rows `place` needs. With any, a fitted row is returned to its own place.
  std::size_t neighbors = 0;
  /// Called from several threads at once, each with a few hundred rows.
  std::function<Matrix(const Matrix& rows, const Neighbors& nearest)> place;
  /// If set, finds the neighbours of a large batch in place of the problem's own search.
  std::function<Neighbors(const Matrix& rows)> find = {};
  /// It needs no neighbours, and costs so little that rows are best placed as they are read.
  bool is_brief = false;
};

/// When a method compares the pixels of a scene through the spatial kernel, which needs a graph of neighbours.
enum class Spatial : std::uint8_t { never, on_request, on_scenes };

/// What a method can do. The rest of Lowland asks this, and never goes by the method's name or its options.
struct MethodTraits {
  /// The coordinates are distances in the space, and so are given out in the data's units.
  bool keeps_distances = false;
  /// It maps three rows or fewer without distortion. Other methods leave those to classical scaling.
  bool maps_fewest_rows = false;
  /// It learns from `Problem::classes`. It gets --label-share, and its classes are scored on the rows it did not see.
  bool takes_labels = false;
  /// Unless `never`, it gets `--kernel bilateral` and the options that go with that.
  Spatial spatial = Spatial::never;
  /// Its coordinates have length 1, and three of them are drawn as a globe.
  bool on_sphere = false;
  /// Its state holds "controls" and "control_positions", from which `Lamp` makes the map; users may move them.
  bool has_control_points = false;
  /// Users can see and name it. The models of an unlisted method are still saved and opened.
  bool listed = true;
  /// The name of its Python class, if python/lowland writes none out. By default "my-method" is MyMethod.
  std::string_view estimator = {};
  /// It follows `Guidance::pair_weights`, and so takes a matrix of distances that has gaps.
  bool weighs_pairs = false;
};

struct ForceLaw;

/// An entry in the table of methods. A method's source file returns it from a function that the table names.
struct Method {
  /// With the method's own options. The table adds the common ones, and those that the traits call for.
  MethodInfo info;
  /// Records in the problem's options whatever it chooses.
  Fitted (*fit)(Problem&, Report&) = nullptr;
  /// The placer may refer to both arguments.
  Placer (*placer)(const Problem&, const Fitted&) = nullptr;
  /// A larger input is fitted on a sample of this many rows, unless the user says otherwise. More rows show rarer
  /// things, and cost time and memory; a method that factorises or keeps paths can afford fewer than one that streams.
  std::size_t fit_rows = 0;
  MethodTraits traits = {};
  /// Set if it has --neighbors. The neighbours of each row that it needs under these options: 0 if the fit chooses
  /// the number, and nothing if it needs no graph. A comparison finds them once for all its methods.
  std::optional<std::size_t> (*neighbors_needed)(const Options&) = nullptr;
  /// Set for a force method, whose gradient the tests then check against its energy.
  ForceLaw (*force_law)(Problem&) = nullptr;
};

}  // namespace lowland
