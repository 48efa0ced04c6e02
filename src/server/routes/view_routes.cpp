#include "derive/likeness.hpp"
#include "io/base/text_file.hpp"
#include "model/inverter.hpp"
#include "model/questions.hpp"
#include "server/bundle.hpp"
#include "server/description.hpp"
#include "server/layers.hpp"
#include "server/pictures.hpp"
#include "server/routes/call.hpp"
#include "server/sharing/inverse_grid.hpp"
#include "server/sharing/share.hpp"
#include "server/tables.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kShownNeighbors = 10;
constexpr std::size_t kMostTableRows = 1000;
constexpr std::size_t kMostViewBytes = 1 << 16;
constexpr const char* kHtml = "text/html; charset=utf-8";
constexpr const char* kCsv = "text/csv; charset=utf-8";

Reply png_reply(const figures::Picture& picture) { return {figures::encode_png(picture), "image/png"}; }

Reply get_layer(const Call& call) {
  for (const Layer& layer : layers_of(call.view)) {
    if (layer.key == call.item) return {layer.bytes(call.view)};
  }
  throw Refusal(Status::not_found, "there is no such layer");
}

Reply get_column(const Call& call) {
  const std::size_t column = call.number("column", call.data().schema().columns);
  return {bytes_of(column_of(call.data().quick_rows(), column))};
}

Reply get_distances(const Call& call) {
  return {bytes_of(distances_from_row(call.view.model, call.data().quick_rows(), call.row()))};
}

Surroundings surroundings(const Call& call) {
  return surroundings_of(call.view.model, call.data().rows(), call.row(), kShownNeighbors);
}

/// Empty for a row that has no place, and where there is no inverse.
std::vector<double> held_out_row(const Call& call) {
  const std::span<const float> position = call.view.coordinates.row(call.row());
  if (!call.view.has_inverse() || std::isnan(position[0])) return {};
  return invert_without(call.view.model, call.row(), position);
}

Reply get_held_out(const Call& call) {
  std::vector<double> answer = held_out_row(call), values(answer.size());
  if (!answer.empty()) call.data().rows().read(call.row(), 1, values.data());
  const double error = answer.empty() ? NAN : compared_error(preparation_of(call.view.model).intake, values, answer);
  if (!call.data().has_values()) answer.clear();
  return json_reply({{"values", answer}, {"error", error}});
}

Reply get_row(const Call& call) {
  Surroundings around = surroundings(call);
  Json neighbors = Json::array();
  for (std::size_t i = 0; i < around.rows.size(); ++i)
    neighbors.push_back({{"row", around.rows[i]}, {"distance", around.distances[i]}});
  std::vector<double> values;
  if (call.data().has_values()) {
    values.resize(call.data().schema().columns);
    call.data().rows().read(call.row(), 1, values.data());
  } else {
    around.rebuilt.clear();
  }
  return json_reply(
      {{"values", values}, {"neighbors", neighbors}, {"rebuilt", around.rebuilt}, {"error", around.error}});
}

Reply get_thumbnails(const Call& call) {
  return png_reply(thumbnail_page(call.data(), call.number("page of thumbnails", thumbnail_pages(call.data()))));
}

Reply get_picture(const Call& call) { return png_reply(call.data().album().picture(call.row(), kPictureSide)); }

Reply get_rebuilt(const Call& call) {
  const figures::Album& album = call.data().album();
  return png_reply(album.picture_of(surroundings(call).rebuilt, kPictureSide));
}

Reply get_held_out_picture(const Call& call) {
  const figures::Album& album = call.data().album();
  const std::vector<double> values = held_out_row(call);
  if (values.empty()) throw Refusal(Status::conflict, "this image has no place on the map");
  return png_reply(album.picture_of(values, kPictureSide));
}

Reply get_view(const Call& call) { return {call.session.page_view(), "application/json"}; }

Reply post_view(const Call& call) {
  if (call.request.body.size() > kMostViewBytes)
    throw Refusal(Status::too_large, fmt::format("a view may have {} bytes", kMostViewBytes));
  const Json view = parse_json(call.request.body);
  if (!view.is_object()) throw InputError("a view must be a JSON object");
  call.session.keep_page_view(json_reply(view).body);
  return json_reply(Json::object());
}

Reply get_figure(const Call& call) {
  const RunFolder& folder = call.session.folder();
  for (const std::string& name : figures_in(folder)) {
    if (name != call.item) continue;
    // The folder may be someone else's, and its page must not act as the explorer's.
    return {io::read_text(folder.file(name)),
            name.ends_with(".png") ? "image/png" : kHtml,
            {{"Content-Security-Policy", "sandbox"}}};
  }
  throw Refusal(Status::not_found, "there is no such figure");
}

Reply post_statistics(const Call& call) {
  const std::size_t values = call.request.count("values", kMostSummedValues, kMostSummedValues);
  const std::size_t rows = call.request.count("rows", kMostSummedValues, kMostSummedValues);
  return json_reply(
      statistics_of(call.view, call.masked_rows(), std::min(values, rows * call.data().schema().columns)));
}

Reply post_table(const Call& call) {
  std::vector<std::size_t> rows = call.masked_rows();
  if (call.request.query.contains("sort"))
    sort_rows(call.view, call.request.count("sort", 0, SIZE_MAX), call.request.count("falling", 0, 1) == 1, rows);
  const auto rest = std::span(rows).subspan(std::min(rows.size(), call.request.count("first", 0, SIZE_MAX)));
  Json table =
      table_json(call.view, rest.first(std::min(rest.size(), call.request.count("count", 100, kMostTableRows))));
  table["count"] = rows.size();
  return json_reply(table);
}

Reply post_table_csv(const Call& call) {
  return Reply{table_csv(call.view, call.masked_rows()), kCsv}.as_download("selection.csv");
}

/// For each position its distance and remoteness, then its row or, after them all, its picture.
std::string inverse_bytes(const Inversion& answer, const figures::Album* album) {
  std::string bytes, pictures;
  for (std::size_t i = 0; i < answer.rows.rows(); ++i) {
    bytes += bytes_of(std::array{answer.distances[i], answer.remoteness[i]});
    if (album) {
      pictures += bytes_of(album->picture_of(answer.rows.row(i), kPictureSide));
    } else {
      bytes += bytes_of(answer.rows.row(i));
    }
  }
  return bytes + pictures;
}

Reply post_inverse(const Call& call) {
  const auto& query = call.request.query;
  const std::string format = query.contains("format") ? query.at("format") : "values";
  if (format != "values" && format != "pictures" && format != "csv")
    throw InputError("format must be values, pictures or csv");
  const Matrix positions = positions_in(call);
  const Inversion answer = invert(call.view, positions, inverse_settings(call.request), call.session.control());
  Reply reply = format == "csv"
                    ? Reply{inverse_csv(call.data().schema(), positions, answer), kCsv}.as_download("inverse.csv")
                    : Reply{inverse_bytes(answer, format == "pictures" ? &call.data().album() : nullptr)};
  reply.headers["X-Neighbors"] = to_text(answer.used.at("neighbors"));
  return reply;
}

Reply get_share(const Call& call) {
  return Reply{shared_page(call.session, call.view), kHtml}.as_download("lowland-map.html");
}

constexpr Route kViewRoutes[] = {
    {"GET", "",
     [](const Call&) {
       return Reply{std::string(page_html()), kHtml};
     }},
    {"GET", "app.js",
     [](const Call&) {
       return Reply{std::string(page_script()), "text/javascript; charset=utf-8"};
     }},
    {"GET", "app.css",
     [](const Call&) {
       return Reply{std::string(page_styles()), "text/css; charset=utf-8"};
     }},
    {"GET", "api/run", [](const Call& call) { return json_reply(describe_run(call.session, call.view)); }},
    {"GET", "api/coordinates", [](const Call& call) { return Reply{bytes_of(call.view.coordinates)}; }},
    {"GET", "api/names", [](const Call& call) { return json_reply(call.data().input().row_names); }},
    {"GET", "api/layers/*", get_layer},
    {"GET", "api/sites/places", [](const Call& call) { return Reply{place_bytes(call.data().input().sites)}; }},
    {"GET", "api/sites/depths", [](const Call& call) { return Reply{depth_bytes(call.data().input().sites)}; }},
    {"GET", "api/columns/*", get_column},
    {"GET", "api/distances/*", get_distances},
    {"GET", "api/rows/*", get_row},
    {"GET", "api/thumbnails/*", get_thumbnails},
    {"GET", "api/pictures/*", get_picture},
    {"GET", "api/rebuilt/*", get_rebuilt},
    {"GET", "api/held-out/pictures/*", get_held_out_picture},
    {"GET", "api/held-out/*", get_held_out},
    {"GET", "api/figures/*", get_figure},
    {"GET", "api/view", get_view},
    {"POST", "api/view", post_view},
    {"GET", "api/matches", [](const Call& call) { return Reply{rows_with_text(call.data(), call.text("text"))}; }},
    {"POST", "api/statistics", post_statistics},
    {"POST", "api/table", post_table},
    {"POST", "api/table.csv", post_table_csv},
    {"POST", "api/inverse", post_inverse},
    {"GET", "api/inverse/grid",
     [](const Call& call) { return Reply{inverse_grid(call.view, call.session.control())}; }},
    {"GET", "api/share", get_share},
};

}  // namespace

std::span<const Route> view_routes() { return kViewRoutes; }

}  // namespace lowland::server
