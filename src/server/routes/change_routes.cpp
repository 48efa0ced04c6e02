#include "figures/canvas/text.hpp"
#include "pipeline/report_json.hpp"
#include "server/routes/call.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kMostPartNameBytes = 200;

Reply post_controls(const Call& call) {
  const Json asked = parse_json(call.request.body);
  const std::size_t dims = call.view.coordinates.cols();
  ControlPoints controls{{}, Matrix(0, dims)};
  for (const Json& row : asked.at("rows")) {
    if (!row.is_number_unsigned() || row.get<std::size_t>() >= call.view.rows())
      throw InputError(fmt::format("a control point must be one of the rows 0 to {}", call.view.rows() - 1));
    controls.rows.push_back(row);
  }
  for (const Json& entry : asked.at("positions")) {
    const std::vector<float> position = entry;
    if (position.size() != dims) throw InputError(fmt::format("each position must have {} coordinates", dims));
    controls.positions.resize_rows(controls.positions.rows() + 1);
    std::ranges::copy(position, controls.positions[controls.positions.rows() - 1]);
  }
  require_on_map(controls.positions);
  return {bytes_of(call.session.move_controls(controls, call.request.count("live", 0, 1) == 1))};
}

Reply post_revert(const Call& call) {
  call.session.revert();
  return json_reply(Json::object());
}

Reply get_job(const Call& call) { return json_reply(call.session.job().status()); }

Reply post_fit(const Call& call) {
  const Json asked = parse_json(call.request.body);
  call.session.start_fit(asked.at("method"), settings_in(asked.value("settings", Json::object())));
  return get_job(call);
}

Reply post_search(const Call& call) {
  call.session.start_search(positions_in(call), call.request.count("starts", 100, kMostPositions),
                            inverse_settings(call.request));
  return get_job(call);
}

Reply post_save(const Call& call) {
  call.session.start_save();
  return get_job(call);
}

Reply delete_job(const Call& call) {
  call.session.job().cancel();
  return get_job(call);
}

Reply post_drill(const Call& call) {
  const std::string name = call.text("name");
  if (name.size() > kMostPartNameBytes || figures::printable(name) != name)
    throw InputError(fmt::format("a name must be one line of at most {} bytes", kMostPartNameBytes));
  call.session.start_drill({std::string(call.request.body), name});
  return get_job(call);
}

Reply post_trail(const Call& call) {
  call.session.go_to(call.number("step of the trail"));
  return json_reply(Json::object());
}

constexpr Route kChangeRoutes[] = {
    {"POST", "api/controls", post_controls},
    {"POST", "api/revert", post_revert},
    {"GET", "api/methods",
     [](const Call&) {
       return Reply{methods_json(methods()), "application/json"};
     }},
    {"GET", "api/job", get_job},
    {"GET", "api/job/frame", [](const Call& call) { return Reply{bytes_of(call.session.job().frame())}; }},
    {"POST", "api/job/fit", post_fit},
    {"POST", "api/job/search", post_search},
    {"POST", "api/job/save", post_save},
    {"DELETE", "api/job", delete_job},
    {"POST", "api/job/drill", post_drill},
    {"POST", "api/trail/*", post_trail},
};

}  // namespace

std::span<const Route> change_routes() { return kChangeRoutes; }

}  // namespace lowland::server
