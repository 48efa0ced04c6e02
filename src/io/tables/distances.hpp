#pragma once

#include "io/base/draft.hpp"
#include "io/tables/sheet.hpp"

namespace lowland::io {

/// What is done to every matrix that is read. It refuses negative distances and, unless the rows are other objects than
/// the columns, refuses a diagonal and makes the matrix symmetric. A pair may be missing. Returns the warnings.
std::vector<std::string> check_distances(DoubleMatrix& matrix, bool among_themselves);

/// A symmetric square from a full or triangular matrix; with a model, new objects by the model's objects.
Draft distances_from_sheet(const Sheet& sheet, const ReadOptions& options);

/// The same from the rows of an array, which may also be the condensed vector of scipy.spatial.distance.pdist.
Draft distances_from_rows(const Draft& rows, const ReadOptions& options);

}  // namespace lowland::io
