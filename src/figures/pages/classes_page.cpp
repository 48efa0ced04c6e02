#include "figures/pages/classes_page.hpp"

#include <fmt/core.h>

#include <functional>

#include "core/parallel.hpp"
#include "figures/canvas/text.hpp"
#include "figures/chart_figure.hpp"
#include "figures/map_figure.hpp"
#include "figures/pages/report_page.hpp"
#include "figures/scenes/scene_figure.hpp"

namespace lowland::figures {
namespace {

struct ClassFigure {
  std::string title, caption;
  std::function<Drawing(const std::string& title)> draw;
  std::string file = {};  // empty if it is on the page only
};

Coloring class_coloring(const Labels& labels, const Matrix& places) {
  Coloring coloring = color_by_class(labels, places);
  if (!coloring.legend.empty() && coloring.legend.back().color == kUnlabelled) coloring.legend.back().name = "No class";
  return coloring;
}

void add_ground_figures(const RowSource& source, const SceneStack& stack, const ClassView& view,
                        std::vector<ClassFigure>& figures) {
  const auto on_ground = [&](bool of_classes, const std::string& title) {
    Matrix places(view.confidence.size(), 1);  // NaN where there is no value
    std::ranges::copy(view.confidence, places.data());
    Coloring coloring = class_coloring(view.on_ground, places);
    for (LegendEntry& entry : coloring.legend) entry = {entry.name, entry.color, Shape::square};
    if (!of_classes) {
      const ColorScale scale{0, 1, Ramp::field};
      for (std::size_t i = 0; i < places.rows(); ++i) coloring.rows[i].color = scale(view.confidence[i]);
      coloring.legend.clear();
      coloring.scale = scale;
    }
    return draw_scene(scene_picture(coloring, places, view.shown), stack, coloring, title);
  };
  figures.push_back(
      {"The classes", "classes.tif has the same colours.", std::bind_front(on_ground, true), "classes.png"});
  figures.push_back(
      {"The scene itself", "Three of its bands, each stretched on its own.", [&](const std::string& title) {
         return draw_scene(make_composite(source, figure_side(stack.scenes)).picture, stack, {}, title);
       }});
  figures.push_back(
      {"Confidence",
       "From 0 to 1. It is low where the class is in doubt, and 0 for a pixel that is unlike every class.",
       std::bind_front(on_ground, false)});
}

std::vector<ClassFigure> class_figures(const Report& report, const RowSource& source, const SceneStack& stack,
                                       const ClassView& view, const LibraryView* library) {
  std::vector<ClassFigure> figures;
  if (view.shown.width > 0) add_ground_figures(source, stack, view, figures);
  if (!view.coordinates.empty()) {
    const bool marked = library && !library->tags.empty();
    const auto on_map = [&view, library, marked](const std::string& title) {
      const Coloring coloring = class_coloring(view.on_map, view.coordinates);
      MapFigure map{view.coordinates, coloring, title, "", view.on_sphere, 400, 2};
      if (marked) std::tie(map.landmarks, map.tags) = std::pair(&library->landmarks, library->tags);
      return draw_map(map);
    };
    figures.push_back({"The classes on the map",
                       marked ? "A material's name points to the heart of the points that match it best."
                              : "They were found in the data, so they need not follow the map's outlines.",
                       on_map, "map.png"});
  }
  for (const Chart& chart : report.charts)
    figures.push_back({chart.title, chart.caption, [&](const std::string& /*title*/) { return draw_chart(chart); }});
  return figures;
}

}  // namespace

ClassesPage classes_page(const std::string& title, const Report& report, const RowSource& source,
                         const std::vector<StackedScene>& scenes, const ClassView* view, const LibraryView* library) {
  const SceneStack stack{source.grid(), scenes};
  const std::vector<ClassFigure> figures =
      view ? class_figures(report, source, stack, *view, library) : std::vector<ClassFigure>();
  std::vector<PageFigure> drawn(figures.size());
  std::vector<std::string> bytes(figures.size());
  const auto draw = [&](std::size_t i, std::size_t /*end*/) {
    const Drawing drawing = figures[i].draw(figures[i].title);
    bytes[i] = to_png(drawing, 1.5);
    drawn[i] = {data_url("image/png", bytes[i]), figures[i].title, figures[i].caption, drawing.width};
  };
  parallel_for(figures.size(), 1, draw, "figures");

  const std::string facts = fmt::format("{} of {} have a class · {}", format_count(report.mapped_rows),
                                        format_count(own_rows(report.rows, scenes)),
                                        report.method == "labels"    ? "learnt from labels"
                                        : report.method == "library" ? "named from a library"
                                                                     : "found by " + report.method);
  std::string html = html_element(
      "header", "",
      html_text("p", "brand", "Lowland classes") + html_text("h1", "", title) + html_text("p", "facts", facts));
  const std::size_t shown = std::min<std::size_t>(drawn.size(), 1);
  std::vector<Fold> folds;
  if (view && library) folds.push_back(matches_section(library->classes, source.schema().wavelengths));
  for (const Table& table : report.tables) folds.push_back({table.title, "", table_body(table)});
  html += page_opening(report, {drawn.begin(), drawn.begin() + static_cast<std::ptrdiff_t>(shown)}, folds);
  html += html_folds(folds) +
          html_section("More views",
                       html_figures("pairs", {drawn.begin() + static_cast<std::ptrdiff_t>(shown), drawn.end()}));
  ClassesPage page{html_page(title + " · Lowland", html), {}};
  for (std::size_t i = 0; i < figures.size(); ++i) {
    if (!figures[i].file.empty()) page.pictures[figures[i].file] = std::move(bytes[i]);
  }
  return page;
}

}  // namespace lowland::figures
