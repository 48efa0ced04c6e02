#include "server/routes.hpp"

#include "core/parallel.hpp"
#include "server/routes/call.hpp"

namespace lowland::server {

Reply answer(Session& session, const Request& request) {
  const std::string_view path = request.path;
  for (const std::span<const Route> routes : {view_routes(), selection_routes(), change_routes(), class_routes()}) {
    for (const Route& route : routes) {
      const std::string_view fixed = route.path.substr(0, route.path.find('*'));
      if (route.method != request.method || !(fixed == route.path ? path == fixed : path.starts_with(fixed))) continue;
      const ControlScope scope(session.control());
      const SharedView view = session.view();
      return route.handle({session, view, *view, request, path.substr(fixed.size())});
    }
  }
  throw Refusal(Status::not_found, "there is no such route");
}

}  // namespace lowland::server
