#include "pipeline/scoring.hpp"

#include "core/stage.hpp"
#include "quality/classification.hpp"

namespace lowland {
namespace {

void classify(const ModelData& model, const Labels& labels, const ScoreOptions& options, Report& report) {
  const FitSample& sample = model.sample;
  std::vector<std::size_t> labelled;
  for (std::size_t i = 0; i < labels.classes.size(); ++i) {
    if (labels.classes[i] != Labels::unlabelled) labelled.push_back(i);
  }
  if (labelled.empty()) return;
  const std::vector<Index> rows = take(sample.fitted_rows, labelled);
  ClassificationTask task;
  task.data = model.features(model.stored.subset(rows));
  task.coordinates = take_rows(model.fitted.coordinates, rows);
  task.classes = take(labels.classes, labelled);
  task.class_names = labels.names;
  task.by_angle = options.by_angle;
  task.seed = options.quality.seed;
  if (sample.grid.width > 0) task.pixels = pixel_positions(take(sample.input_rows, labelled), sample.grid);
  score_classes(task, report);
}

}  // namespace

void score(const ModelData& model, const Labels& labels, const ScoreOptions& options, Report& report) {
  const StageTimer timer(report, "scoring");
  const MuteProgress one_bar;
  assess(model.problem.space, model.fitted.coordinates, options.quality, report);
  classify(model, labels, options, report);
}

}  // namespace lowland
