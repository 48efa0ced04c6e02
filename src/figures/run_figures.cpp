#include "figures/run_figures.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <functional>
#include <optional>
#include <system_error>

#include "core/parallel.hpp"
#include "figures/album.hpp"
#include "figures/canvas/text.hpp"
#include "figures/chart_figure.hpp"
#include "figures/false_color.hpp"
#include "figures/map_figure.hpp"
#include "figures/pages/report_page.hpp"
#include "figures/scenes/scene_figure.hpp"
#include "figures/tables/table_figures.hpp"
#include "lowland/error.hpp"
#include "model/questions.hpp"

namespace lowland::figures {
namespace {

namespace fs = std::filesystem;

/// Figures other than the map are drawn smaller and coarser, since compressing their pixels is most of the work.
constexpr double kSmallMap = 400;
constexpr double kSmallScale = 1.5;

void write_file(const fs::path& path, std::string_view bytes) {
  std::error_code seen_by_fopen;
  fs::create_directories(path.parent_path(), seen_by_fopen);
  std::FILE* file = std::fopen(path.c_str(), "wb");
  const bool written = file && std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  if (!file || std::fclose(file) != 0 || !written) {
    throw Error(fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(errno)));
  }
}

/// A key as the stem of a file in figures/.
std::string figure_stem(std::string key) {
  constexpr std::string_view safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
  std::ranges::replace_if(
      key, [&](char letter) { return safe.find(letter) == std::string_view::npos; }, '-');
  return "figures/" + key;
}

void check_sizes(const RunView& run, const Matrix* fitted) {
  const std::size_t rows = run.coordinates.rows();
  const auto per_row = [&](std::size_t count) { return count == 0 || count == rows; };
  const auto fits = [&](const RowValues& each) { return each.values.size() == rows; };
  if (run.coordinates.cols() == 0 || run.source.rows() != rows || !per_row(run.labels.classes.size()) ||
      !per_row(run.row_names.size()) || !std::ranges::all_of(run.report.row_values, fits) ||
      (fitted && fitted->cols() != run.coordinates.cols())) {
    throw Error("cannot draw the map: its coordinates, rows, labels, names and values differ in size");
  }
}

/// Queues the figures of a run, then draws them side by side.
class Studio {
 public:
  Studio(const RunView& run, fs::path folder, const Matrix* fitted) : run_(run), folder_(std::move(folder)) {
    check_sizes(run, fitted);
    if (Album::suits(run.source.schema())) album_.emplace(run.source);
    if (is_scene() || is_located())
      false_colors_ =
          color_each(false_colors(run.coordinates, fitted ? *fitted : run.coordinates, run.fitted_brightness));
    if (is_colored()) {
      coloring_ = color_by_column(run.table->color_values);
    } else if (is_labelled()) {
      coloring_ = color_by_class(run.labels, run.coordinates);
    } else {
      coloring_ = is_scene() || is_located() ? false_colors_ : color_alike(run.coordinates.rows(), plain_color());
    }
  }

  void write_run() {
    // Labels seldom cover the ground, so a scene's page opens with its false colours in any case.
    const bool opens_in_false_colors = is_labelled() && (is_scene() || is_located()) && !is_colored();
    queue(opens_in_false_colors ? &ReportFigures::labels : &ReportFigures::map, [this] { return main_map(); });
    if (is_scene()) queue_scene();
    if (run_.table) queue_table(*run_.table);
    if (album_) queue_images(*album_);
    for (const RowValues& values : run_.report.row_values) queue_row_values(values);
    for (const Chart& chart : run_.report.charts) {
      queue(&ReportFigures::charts, [this, &chart] { return chart_figure(chart); });
    }
    std::vector<PageFigure> drawn(jobs_.size());
    const auto draw = [&](std::size_t job, std::size_t /*end*/) { drawn[job] = jobs_[job].draw(); };
    parallel_for(jobs_.size(), 1, draw, "figures");
    ReportFigures figures;
    for (std::size_t job = 0; job < jobs_.size(); ++job) (figures.*jobs_[job].part).push_back(std::move(drawn[job]));
    write_file(folder_ / "report.html", report_page(run_, figures));
  }

  void write_placed(const Matrix& fitted) {
    // The usual grey of unlabelled rows is taken by the fitted ones.
    if (is_labelled() && !is_colored()) coloring_ = color_by_class(run_.labels, run_.coordinates, kMutedInk);
    if (!is_labelled() && !is_scene() && !is_located() && !is_colored())
      coloring_.legend = {{"Placed rows", plain_color()}};
    MapFigure map = full_map();
    map.subtitle = describe_rows(run_) + " placed on a fitted map";
    map.backdrop = &fitted;
    write_file(folder_ / "map.png", to_png(draw_map(map)));
    if (is_scene()) write_false_colors();
    if (run_.table) queue_table(*run_.table);
    for (const Job& job : jobs_) job.draw();
  }

 private:
  using Part = std::vector<PageFigure> ReportFigures::*;
  struct Job {
    Part part;
    std::function<PageFigure()> draw;
  };

  void queue(Part part, std::function<PageFigure()> draw) { jobs_.push_back({part, std::move(draw)}); }

  /// Among pictures, an orange that shows on grey photographs and on the blues and greens of a field.
  Color plain_color() const { return class_color(album_ ? 5 : 0); }

  bool is_labelled() const { return !run_.labels.classes.empty() && !run_.labels.names.empty(); }
  bool is_colored() const { return run_.table && !run_.table->color_values.empty(); }
  bool is_located() const { return run_.table && (has_ground(*run_.table) || has_holes(*run_.table)); }
  bool is_scene() const {
    const auto [height, width] = run_.source.grid();
    return run_.source.schema().kind == Kind::scene && height > 0 && height * width == run_.coordinates.rows();
  }

  MapFigure full_map() const {
    return {.coordinates = run_.coordinates,
            .coloring = coloring_,
            .title = run_.title,
            .subtitle = fmt::format("{} · {}{}", run_.report.method, describe_rows(run_),
                                    is_colored() ? " · coloured by " + run_.table->color_name : ""),
            .on_sphere = run_.on_sphere,
            .size = album_ ? 720.0 : 560.0,
            .names = run_.row_names,
            .album = album_ ? &*album_ : nullptr};
  }

  Drawing small_map(const Coloring& coloring, const std::string& title) const {
    return draw_map({run_.coordinates, coloring, title, "", run_.on_sphere, kSmallMap, 2});
  }

  PageFigure save(const Drawing& drawing, const std::string& stem, double scale, const std::string& title,
                  const std::string& caption) const {
    const std::string png = to_png(drawing, scale);
    write_file(folder_ / (stem + ".png"), png);
    return {data_url("image/png", png), title, caption, drawing.width};
  }

  std::string how_to_read_map() const {
    return fmt::format("Points that lie close together are alike, as far as the verdict bears that out. The axes {}.",
                       run_.account && run_.account->in_data_units ? "are in the data's units" : "have no units");
  }

  PageFigure main_map() const {
    const Drawing drawing = draw_map(full_map());
    write_file(folder_ / "map.svg", to_svg(drawing));
    std::string caption = how_to_read_map();
    if (album_) caption += " Every image is a point; those with room show their picture.";
    if (is_scene() && !is_labelled()) caption += " Each point has its pixel's colour.";
    return save(drawing, "map", 2, "The map", caption);
  }

  PageFigure chart_figure(const Chart& chart) const {
    return save(draw_chart(chart), figure_stem(chart.key), kSmallScale, chart.title, chart.caption);
  }

  Picture write_false_colors() const {
    Picture picture = scene_picture(false_colors_, run_.coordinates, run_.source.grid());
    write_file(folder_ / "false-color.png", encode_png(picture));
    return picture;
  }

  /// On the page only.
  static PageFigure shown(const Drawing& drawing, const std::string& title, const std::string& caption) {
    return {data_url("image/png", to_png(drawing, kSmallScale)), title, caption, drawing.width};
  }

  PageFigure shown_scene(const Picture& picture, const Coloring& key, const std::string& title,
                         const std::string& caption) const {
    return shown(draw_scene(picture, {run_.source.grid(), run_.scenes}, key, title), title, caption);
  }

  void queue_scene() {
    queue(&ReportFigures::scene, [this] {
      const std::string axes = run_.coordinates.cols() > 3 ? "along the map's first three axes" : "on the map";
      return shown_scene(write_false_colors(), {}, "The scene in the map's colours",
                         "The more two pixels differ in colour, the farther apart they lie " + axes + ".");
    });
    queue(&ReportFigures::scene, [this] {
      const Composite composite = make_composite(run_.source, figure_side(run_.scenes));
      return shown_scene(composite.picture, {}, "The scene itself",
                         "Red, green and blue show " + composite.bands + ", each stretched on its own.");
    });
    if (!is_labelled()) return;
    queue(&ReportFigures::map, [this] {
      return shown(small_map(false_colors_, "The map"), "The map",
                   how_to_read_map() + " Each point has its pixel's colour.");
    });
    queue(&ReportFigures::labels, [this] {
      return shown_scene(scene_picture(coloring_, run_.coordinates, run_.source.grid()), coloring_, "The labels",
                         "The classes of the mapped pixels.");
    });
  }

  void queue_table(const TableView& table) {
    constexpr std::size_t kDriversDrawn = 6, kMostSheets = 50;
    const auto leading = std::make_shared<const std::vector<NamedValues>>(leading_columns(run_, kDriversDrawn));
    const Coloring& colors = is_colored() ? coloring_ : false_colors_;
    const std::string key = is_colored() ? "coloured by " + table.color_name : "in the map's colours";
    const std::size_t sheets = std::min(strip_sheets(table), kMostSheets);
    for (std::size_t sheet = 0; sheet < sheets; ++sheet) {
      queue(&ReportFigures::scene, [this, &colors, leading, key, sheet, cut = strip_sheets(table) > sheets] {
        return save(
            draw_strips(run_, colors, *leading, sheet),
            sheet == 0 ? "strips" : fmt::format("figures/strips-{}", sheet + 1), 2, "Strip logs",
            "Each hole " + key + ". White is what was not mapped." + (cut ? " The last holes are not drawn." : ""));
      });
    }
    if (has_ground(table)) {
      queue(&ReportFigures::scene, [this, &colors, key] {
        return save(draw_ground(run_, colors, "On the ground, " + key), "ground", 2, "On the ground",
                    "Each row where it was sampled, " + key + ". embedding.gpkg has these points for a GIS.");
      });
    }
    if (is_located() && is_labelled() && !is_colored()) {
      queue(&ReportFigures::map, [this] {
        return save(small_map(false_colors_, "The map"), "figures/map-colors", 2, "The map", how_to_read_map());
      });
    }
    if (leading->empty()) return;
    queue(&ReportFigures::drivers, [this, leading] {
      return save(draw_drivers(run_, *leading), "figures/drivers", kSmallScale, "The columns that drive the map",
                  "The map, coloured by each of the columns that it tells best. Grey rows lack that value.");
    });
  }

  void queue_images(const Album& album) {
    queue(&ReportFigures::images, [this] {
      MapFigure map = full_map();
      map.most_axes = 2;
      return save(draw_mosaic(map), "mosaic", kSmallScale, "Mosaic",
                  "The map cut into cells. Each shows the image nearest to its centre; an empty cell holds none.");
    });
    if (run_.report.worst_reconstructions.empty()) return;
    queue(&ReportFigures::images, [this, &album] {
      return save(draw_reconstructions(album, run_.report.worst_reconstructions, run_.row_names),
                  "figures/worst-reconstructions", 2, "Worst reconstructions",
                  "Each image above the weighted sum of its neighbours that stands for it. Where the two differ "
                  "much, the collection has nothing like the image, and its place on the map is uncertain.");
    });
  }

  void queue_row_values(const RowValues& values) {
    const bool novelty = values.key == kNoveltyKey && run_.account;
    const Part part = novelty ? &ReportFigures::novelty : &ReportFigures::row_values;
    std::vector<std::size_t> marked;
    for (std::size_t i = 0; novelty && i < run_.account->places.size(); ++i)
      marked.push_back(run_.account->places[i].row);
    queue(part, [this, &values, marked] {
      const Coloring coloring = color_by_value(values.values);
      const Matrix places = take_rows(run_.coordinates, marked);
      MapFigure map{run_.coordinates, coloring, values.title, "", run_.on_sphere, kSmallMap, 2};
      map.landmarks = &places;
      while (map.tags.size() < marked.size()) map.tags.push_back(std::to_string(map.tags.size() + 1));
      return save(draw_map(map), figure_stem(values.key + "-map"), kSmallScale, values.title, values.meaning);
    });
    if (!is_scene()) return;
    queue(part, [this, &values, marked] {
      const Coloring coloring = color_by_value(values.values);
      const Picture picture = scene_picture(coloring, run_.coordinates, run_.source.grid());
      return save(
          draw_scene(picture, {run_.source.grid(), run_.scenes}, coloring, values.title, marked),
          figure_stem(values.key + "-scene"), kSmallScale, values.title,
          marked.empty() ? "The same values on the ground." : "The same on the ground, with the listed places.");
    });
  }

  const RunView& run_;
  fs::path folder_;
  std::optional<Album> album_;
  Coloring false_colors_;
  Coloring coloring_;
  std::vector<Job> jobs_;
};

}  // namespace

void write_run_figures(const RunView& run, const fs::path& folder) { Studio(run, folder, run.fitted).write_run(); }

void write_plain_report(const RunView& run, const fs::path& folder) {
  write_file(folder / "report.html", report_page(run, {}));
}

void write_placed_figures(const RunView& placed, const Matrix& fitted_coordinates, const fs::path& folder) {
  Studio(placed, folder, &fitted_coordinates).write_placed(fitted_coordinates);
}

}  // namespace lowland::figures
