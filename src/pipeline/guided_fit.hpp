// A fit that takes more from its caller than the public one does.
#pragma once

#include "lowland/model.hpp"
#include "methods/guidance.hpp"

namespace lowland {

/// `fit`, with guidance that has a row for each input row.
Embedding fit_guided(const RowSource& rows, std::string_view method, const Settings& settings, const Labels& labels,
                     Guidance guidance);

}  // namespace lowland
