#include "runs/library/like.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/stage.hpp"
#include "derive/likeness.hpp"
#include "figures/canvas/text.hpp"
#include "figures/pages/similarity_page.hpp"
#include "io/base/text_file.hpp"
#include "model/questions.hpp"
#include "prepare/columns.hpp"
#include "runs/files/row_figures.hpp"
#include "runs/library/examples.hpp"
#include "runs/several_scenes.hpp"

namespace lowland::runs {
namespace {

void write_similarity(const std::filesystem::path& folder, const io::Input& input, const std::vector<float>& values) {
  RowFigureFiles files(folder, input, "similarity", {"similarity"});
  files.append(transposed(as_row(values)));
  files.close();
  if (input.source->schema().kind == Kind::scene) return;
  std::string text = "name,similarity\n";
  for (std::size_t row = 0; row < values.size(); ++row)
    text += row_name_cell(input, row) + (std::isnan(values[row]) ? ",\n" : fmt::format(",{:.4f}\n", values[row]));
  io::write_text(folder / "similarity.csv", text);
}

void judge_similarity(const std::vector<float>& values, const Examples& examples, Kind kind, Report& report) {
  report.rows = values.size();
  report.mapped_rows = std::ranges::count_if(values, [](float value) { return !std::isnan(value); });
  const auto alike = static_cast<std::size_t>(std::ranges::count_if(values, [](float value) { return value >= 0.5F; }));
  report.verdict = fmt::format("{} of the {} {} are like {}. That is a similarity of 0.5 or more, where 1 is the same.",
                               figures::format_count(alike), figures::format_count(report.mapped_rows), row_noun(kind),
                               examples.in_words);
  if (alike == 0) {
    report.warnings.push_back(
        fmt::format("Nothing is like {}. The highest values show only what is least unlike it.", examples.in_words));
  }
}

}  // namespace

Report like_to_folder(StoredRun& run, const std::string& like, const std::string& library,
                      const Destination& destination) {
  Report report;
  report.method = "like";
  report.asked = report.used = {{"like", like}};
  if (!library.empty()) report.asked["library"] = report.used["library"] = library;
  const Examples examples = find_examples(like, library, run, report);
  OutputFolder folder(destination, run.input.files);
  const RowSource& source = *run.input.source;
  std::vector<float> values;
  {
    const StageTimer timer(report, "measuring likeness");
    values = examples.rows.empty() ? similarity_to_examples(run.model, source, examples.spectra, report)
                                   : similarity_to_rows(run.model, source, examples.rows);
  }
  judge_similarity(values, examples, source.schema().kind, report);
  std::ranges::copy(run.input.warnings_so_far(), std::back_inserter(report.warnings));
  write_similarity(folder.path(), run.input, values);
  const FitSample& sample = sample_of(run.model);
  const figures::SimilarityView view{{source.grid(), stacked_scenes(run.input)},
                                     values,
                                     take_rows(fitted_coordinates(run.model), sample.fitted_rows),
                                     take(values, sample.input_rows),
                                     method_of(run.model).traits.on_sphere};
  io::write_text(folder.path() / "report.html",
                 figures::similarity_page(title_of(run.origin.paths), report, destination.figures ? &view : nullptr));
  write_report(folder.path(), report, "lowland-similarity", run.origin);
  folder.commit();
  return report;
}

}  // namespace lowland::runs
