#include "server/novelty.hpp"

#include "derive/strange/strange_places.hpp"

namespace lowland::server {

std::span<const float> novelty_of(const View& view) {
  const auto found = std::ranges::find(view.report.row_values, kNoveltyKey, &RowValues::key);
  if (found == view.report.row_values.end() || found->values.size() != view.rows()) return {};
  return found->values;
}

Json novel_places(const View& view) {
  Json places = Json::array();
  if (novelty_of(view).empty()) return places;
  for (const StrangePlace& place : strange_places(view.model, *view.own_of(view.data->rows()), novelty_of(view)))
    places.push_back({{"row", place.row}, {"novelty", place.novelty}, {"size", place.rows}, {"reason", place.reason}});
  return places;
}

}  // namespace lowland::server
