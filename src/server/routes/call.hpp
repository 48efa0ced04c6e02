#pragma once

// What the handlers of the routes share.

#include <fmt/core.h>

#include "server/state/session.hpp"

namespace lowland::server {

inline constexpr std::size_t kMostPositions = 4096;

/// A request on its way to its handler.
struct Call {
  Session& session;
  const SharedView& shared_view;
  const View& view;
  const Request& request;
  std::string_view item;  ///< What the route's * stands for.

  const Dataset& data() const { return *view.data; }
  std::vector<std::size_t> masked_rows() const { return rows_in_mask(request.body, view.rows()); }

  std::size_t number(std::string_view noun, std::size_t count = SIZE_MAX) const {
    const std::optional<std::size_t> given = parse_count(item);
    if (!given || *given >= count) throw Refusal(Status::not_found, fmt::format("there is no such {}", noun));
    return *given;
  }
  /// A word in the query.
  std::string text(const std::string& name, const std::string& absent = "") const {
    return request.query.contains(name) ? request.query.at(name) : absent;
  }
  std::size_t row() const { return number("row", view.rows()); }
};

struct Route {
  std::string_view method;
  std::string_view path;
  Reply (*handle)(const Call&);
};

/// Those that show the map and its rows.
std::span<const Route> view_routes();
/// Those of the current selection and of the named ones.
std::span<const Route> selection_routes();
/// Those that change the map, or run a job.
std::span<const Route> change_routes();
/// Those of groups, classes, the library, likeness and novelty.
std::span<const Route> class_routes();

void require_on_map(const Matrix& positions);
/// The positions on the map that are the request's body.
Matrix positions_in(const Call& call);
Settings inverse_settings(const Request& request);

/// For a path in a header.
std::string percent_encoded(std::string_view text);

}  // namespace lowland::server
