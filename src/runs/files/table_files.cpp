#include "runs/files/table_files.hpp"

#include <fmt/core.h>

#include "figures/false_color.hpp"
#include "io/tables/point_writer.hpp"
#include "model/questions.hpp"
#include "runs/files/embedding_files.hpp"

namespace lowland::runs {

figures::TableView table_view(const io::Input& input) {
  const io::Sites& sites = input.sites;
  return {sites.x,      sites.y,          sites.x_name, sites.y_name,        sites.in_degrees,     sites.top,
          sites.bottom, sites.depth_name, sites.holes,  input.coloring.name, input.coloring.values};
}

void write_site_map(const std::filesystem::path& folder, const io::Input& input, const Matrix& coordinates,
                    const Model& model) {
  if (input.sites.x.empty()) return;
  std::vector<io::PointField> fields;
  for (const std::string& name : coordinate_names(coordinates.cols()))
    fields.push_back({name, [&coordinates, axis = fields.size()](std::size_t row) { return coordinates[row][axis]; }});
  const std::vector<figures::Color> colors =
      figures::false_colors(coordinates, fitted_coordinates(model), fitted_brightness(model));
  fields.push_back({"color", {}, [&colors](std::size_t row) {
                      const auto [red, green, blue, alpha] = colors[row];
                      return alpha > 0 ? fmt::format("#{:02x}{:02x}{:02x}", red, green, blue) : "";
                    }});
  io::write_points(folder / "embedding.gpkg", input, std::move(fields));
}

}  // namespace lowland::runs
