// Maps of objects that are known only by the distances to their nearest others, which the caller has found.
#pragma once

#include "lowland/model.hpp"
#include "methods/problem.hpp"

namespace lowland {

/// Each node of `graph` lists other nodes and their distances, nearest first. `method` is one that needs nothing else:
/// isomap, laplacian or a force method. The map is not scored, and its model serves only the functions here.
Embedding fit_on_given_graph(const Graph& graph, std::string_view method, Settings settings, Guidance guidance);

/// Places the objects of which `fresh` lists the nearest fitted ones. The model was fitted on `graph`.
Matrix place_by_given_graph(const Model& model, const Graph& graph, const Graph& fresh);

/// The links between a model's fitted rows, with their lengths in the data's units. `given` is the graph that it was
/// fitted on, if any.
Graph fitted_links(const Model& model, bool both_ways, const Graph* given);

}  // namespace lowland
