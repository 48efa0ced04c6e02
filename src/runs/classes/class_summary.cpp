#include "runs/classes/class_summary.hpp"

#include <fmt/core.h>

#include <cmath>

#include "derive/classes/class_kernels.hpp"
#include "io/base/text_file.hpp"
#include "io/rasters/pixel_area.hpp"
#include "io/tables/table_writer.hpp"
#include "model/questions.hpp"
#include "prepare/survey.hpp"
#include "runs/reading.hpp"

namespace lowland::runs {
namespace {

/// More lines than this make a chart that no one can read.
constexpr std::size_t kMostChartedClasses = 24;

std::vector<double> areas_of_lines(const io::Input& input) {
  if (input.source->schema().kind != Kind::scene) return {};
  if (input.scenes.empty()) return io::pixel_areas(input.georeference, input.source->grid());
  std::vector<double> all(input.source->grid().height);
  for (const io::Scene& scene : input.scenes) {
    const std::vector<double> own = io::pixel_areas(scene.georeference, scene.grid);
    if (own.empty()) return {};
    std::ranges::copy(own, &all[scene.first_line]);
  }
  return all;
}

std::string number_cell(double value) { return std::isfinite(value) ? fmt::format(",{:.7g}", value) : ","; }

/// Bands that were not compared leave a gap.
Chart spectra_chart(const Model& model, const Schema& schema, const DoubleMatrix& means, const io::ClassKey& key) {
  const bool has_wavelengths = !schema.wavelengths.empty();
  Chart chart{"class_spectra",
              "The mean spectrum of each class",
              has_wavelengths ? "Wavelength (nm)" : "Band",
              "Value",
              {},
              "In the input's units. classes.csv has the figures."};
  std::vector<Index> order = first_indices(schema.columns);
  if (has_wavelengths) std::ranges::stable_sort(order, {}, [&](Index band) { return schema.wavelengths[band]; });
  const std::vector<Index>& compared = preparation_of(model).intake.columns;
  for (std::size_t c = 0; c < key.size(); ++c) {
    Chart::Series& series = chart.series.emplace_back(Chart::Series{key[c].name, {}, {}});
    for (const Index band : order) {
      series.x.push_back(has_wavelengths ? schema.wavelengths[band] : band + 1);
      series.y.push_back(std::ranges::count(compared, band) > 0 ? means[c][band] : NAN);
    }
  }
  return chart;
}

}  // namespace

ClassSummary::ClassSummary(const io::Input& input, io::ClassKey key)
    : input_(input),
      key_(std::move(key)),
      pixel_areas_(areas_of_lines(input)),
      counts_(key_.size()),
      areas_(key_.size()),
      confidences_(key_.size()) {
  const Schema& schema = input.source->schema();
  const std::size_t columns = schema.kind == Kind::scene || schema.kind == Kind::table ? schema.columns : 0;
  sums_ = missing_ = DoubleMatrix(key_.size(), columns);
  values_ = DoubleMatrix(cached_rows(*input.source), columns);
}

void ClassSummary::add(const ClassBlock& block) {
  const std::span classes(block.classes);
  for (std::size_t i = 0; i < classes.size(); ++i) {
    if (classes[i] == Labels::unlabelled) continue;
    ++counts_[classes[i]];
    confidences_[classes[i]] += block.confidence[i];
    if (!pixel_areas_.empty()) areas_[classes[i]] += pixel_areas_[(next_row_ + i) / input_.source->grid().width];
  }
  for (std::size_t first = 0; first < classes.size() && sums_.cols() > 0; first += values_.rows())
    add_values(classes.subspan(first, std::min(values_.rows(), classes.size() - first)), next_row_ + first);
  next_row_ += classes.size();
}

void ClassSummary::add_values(std::span<const std::int32_t> classes, std::size_t first) {
  if (std::ranges::max(classes) == Labels::unlabelled) return;
  input_.source->read(first, classes.size(), values_.data());
  for (std::size_t i = 0; i < classes.size(); ++i) {
    if (classes[i] != Labels::unlabelled)
      add_finite(values_[i], values_.cols(), sums_[classes[i]], missing_[classes[i]]);
  }
}

DoubleMatrix ClassSummary::means() const {
  DoubleMatrix means = sums_;
  for (std::size_t i = 0; i < means.size(); ++i) means.data()[i] /= counts_[i / means.cols()] - missing_.data()[i];
  return means;
}

void ClassSummary::write(const std::filesystem::path& file) const {
  const DoubleMatrix values = means();
  std::string text = "class,name,count,area_m2,confidence";
  if (values.cols() > 0) {
    for (const std::string& title : column_titles(input_.source->schema())) text += "," + io::csv_cell(title);
  }
  for (std::size_t c = 0; c < key_.size(); ++c) {
    text += fmt::format("\n{},{},{:.0f},", key_[c].number, io::csv_cell(key_[c].name), counts_[c]);
    if (!pixel_areas_.empty()) text += fmt::format("{:.12g}", areas_[c]);
    text += number_cell(confidences_[c] / counts_[c]);
    for (const double mean : values.row(c)) text += number_cell(mean);
  }
  io::write_text(file, text + "\n");
}

void ClassSummary::report(const Model& model, Report& report) const {
  Table table{"classes",
              "The classes",
              "The number stands for the class in the files, where 0 is none.",
              {"Number", "Count", "Share (%)", "Mean confidence"},
              {},
              {},
              {}};
  if (!pixel_areas_.empty()) table.columns.emplace_back("Area (km²)");
  table.values = DoubleMatrix(key_.size(), table.columns.size());
  const double total = std::accumulate(counts_.begin(), counts_.end(), 0.0);
  for (std::size_t c = 0; c < key_.size(); ++c) {
    table.rows.push_back(key_[c].name);
    const double figures[] = {static_cast<double>(key_[c].number), counts_[c],
                              std::round(1e4 * counts_[c] / total) / 100,
                              std::round(100 * confidences_[c] / counts_[c]) / 100, areas_[c] / 1e6};
    std::copy_n(figures, table.columns.size(), table.values[c]);
  }
  report.tables.insert(report.tables.begin(), std::move(table));
  const Schema& schema = input_.source->schema();
  const bool spectra = schema.kind == Kind::scene || (schema.kind == Kind::table && !schema.wavelengths.empty());
  if (spectra && schema.columns > 1 && key_.size() <= kMostChartedClasses)
    report.charts.insert(report.charts.begin(), spectra_chart(model, schema, means(), key_));
}

}  // namespace lowland::runs
