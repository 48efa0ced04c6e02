#include "runs/classes/class_map.hpp"

#include <fmt/core.h>

#include <set>

#include "core/options.hpp"
#include "core/stage.hpp"
#include "derive/classes/groups/groups.hpp"
#include "derive/classes/learning/learning.hpp"
#include "io/base/numbers.hpp"
#include "prepare/columns.hpp"
#include "runs/classes/class_files.hpp"

namespace lowland::runs {
namespace {

/// With a larger share of rows without a class, the map is not what was asked for.
constexpr double kMostUnclassed = 0.5;

/// A class keeps its number if it has one that a file can hold. The others get the next after the highest.
std::vector<std::uint32_t> class_numbers(const std::vector<std::string>& names, const io::LabelNumbers& stated,
                                         Report& report) {
  std::vector<std::uint32_t> numbers(names.size());
  std::vector<bool> is_numeric(names.size());
  std::set<std::int64_t> taken{0};
  for (std::size_t c = 0; c < names.size(); ++c) {
    const auto number = stated.contains(names[c]) ? stated.at(names[c]) : io::parse_integer(names[c]);
    is_numeric[c] = number.has_value();
    if (number > 0 && *number + kMostClasses <= kMostClassNumber && taken.insert(*number).second) numbers[c] = *number;
  }
  std::string changed;
  for (std::size_t c = 0, next = *taken.rbegin(); c < names.size(); ++c) {
    if (numbers[c] > 0) continue;
    numbers[c] = ++next;
    if (is_numeric[c]) changed += fmt::format("{}\"{}\" is {}", changed.empty() ? "" : ", ", names[c], next);
  }
  if (!changed.empty()) {
    report.warnings.push_back(fmt::format(
        "In the results 0 means no class, and the numbers of classes run from 1 to 16 million, so the class {}.",
        changed));
  }
  return numbers;
}

ClassMap classified(Classifier classifier, const PreparedInput& input, Report report) {
  ClassMap map{{{}, classifier.names}, {}, std::move(classifier), std::move(report)};
  map.labels.classes.reserve(input.source().rows());
  map.confidence.reserve(input.source().rows());
  classify_rows(map.classifier, input, map.report, [&](const ClassBlock& block) {
    map.labels.classes.insert(map.labels.classes.end(), block.classes.begin(), block.classes.end());
    map.confidence.insert(map.confidence.end(), block.confidence.begin(), block.confidence.end());
  });
  return map;
}

ClassMap fitted_map(const PreparedInput& input, const Labels* labels, const Settings& settings,
                    const Control& control) {
  const ControlScope scope(control);
  Report report;
  Classifier classifier = fit_classifier(input, labels, {}, settings, report);
  return classified(std::move(classifier), input, std::move(report));
}

}  // namespace

const std::vector<OptionInfo>& class_options() {
  static const std::vector<OptionInfo> table = {
      whole_option("classes", "auto", 1, kMostClasses,
                   "How many groups to find without labels. With more, groups split and are not shuffled."),
      word_option("method", {"linked", "kmeans", "spectral", "hdbscan"},
                  "How groups are found. The default, linked, joins what is alike and lies together."),
      word_option(
          "smooth", {"auto", "yes", "no"},
          "Whether the like pixels around a pixel have a say in its class. With labels, auto lets them decide."),
      whole_option("min-size", "auto", 2, 1e9, "For hdbscan: the fewest sampled rows in a group."),
      whole_option("neighbors", "auto", 1, 1000, "For hdbscan: the rows that a density is measured over."),
      whole_option("seed", 0.0, 0, 4294967295.0, "Starts the random choices.")};
  return table;
}

Classifier fit_classifier(const PreparedInput& input, const Labels* labels, const io::LabelNumbers& numbers,
                          const Settings& settings, Report& report) {
  const Options options({"classify", "", class_options()}, settings);
  for (const char* name : {"classes", "method", "min-size", "neighbors"}) {
    if (labels && options.asked(name) && options.all().at(name) != declared_option(class_options(), name).default_value)
      throw InputError(fmt::format("--{} is for groups without labels; leave out either it or --labels", name));
  }
  for (const char* name : {"min-size", "neighbors"}) {
    if (options.given(name) && !options.is("method", "hdbscan"))
      throw InputError(fmt::format("--{} is for --method hdbscan; add that, or leave it out", name));
  }
  if (labels && labels->classes.size() != input.source().rows()) throw InputError("give one label for each row");
  const auto ground = options.pick<UseOfGround>(
      "smooth", {{"auto", UseOfGround::automatic}, {"yes", UseOfGround::always}, {"no", UseOfGround::never}});
  report.asked = settings;
  report.used["seed"] = options.number("seed");
  const StageTimer timer(report, labels ? "learning classes" : "finding groups");
  if (labels) {
    Classifier classifier = fit_classes(input, *labels, ground, options.count("seed"), report);
    classifier.numbers = class_numbers(classifier.names, numbers, report);
    return classifier;
  }
  Classifier classifier =
      fit_groups(input,
                 {options.text("method"), options.given_count("classes"), options.given_count("min-size"),
                  options.given_count("neighbors"), ground, options.count("seed")},
                 report);
  report.used["method"] = classifier.method;
  report.used["classes"] = static_cast<double>(classifier.names.size());
  report.verdict =
      "These are groups of what is alike in the data. Nothing has shown that they are the classes that you have in "
      "mind; compare them with what you know, or give a few --labels.";
  return classifier;
}

void classify_rows(const Classifier& classifier, const PreparedInput& input, Report& report,
                   const std::function<void(const ClassBlock&)>& take) {
  const StageTimer timer(report, "classifying");
  report.method = classifier.method;
  report.rows = input.source().rows();
  std::size_t compared = 0;
  classify_blocks(classifier, input, [&](const ClassBlock& block) {
    for (const float confidence : block.confidence) compared += !std::isnan(confidence);
    report.mapped_rows += block.classes.size() - std::ranges::count(block.classes, Labels::unlabelled);
    take(block);
  });
  const std::string_view noun = row_noun(input.source().schema().kind);
  if (compared < report.rows) {
    (compared > 0 ? report.notes : report.warnings)
        .push_back(fmt::format("{} of the {} {} are masked or have missing values, and have no class.",
                               report.rows - compared, report.rows, noun));
  }
  const std::size_t unlike = compared - report.mapped_rows;
  if (unlike == 0) return;
  const bool most =
      classifier.names.size() > 1 && static_cast<double>(unlike) > kMostUnclassed * static_cast<double>(compared);
  const char* const way_out = report.fitted_rows == 0
                                  ? " Check that the data is of the same kind and in the same units."
                              : classifier.method == "labels" ? " Label some of them."
                                                              : " Leave out --method to give every row a group.";
  (most ? report.warnings : report.notes)
      .push_back(fmt::format("{} of the {} {} are unlike every class, and have none.{}", unlike, compared, noun,
                             most ? way_out : ""));
}

ClassMap find_groups(const PreparedInput& input, const Settings& settings, const Control& control) {
  return fitted_map(input, nullptr, settings, control);
}

ClassMap learn_classes(const PreparedInput& input, const Labels& labels, const Settings& settings,
                       const Control& control) {
  return fitted_map(input, &labels, settings, control);
}

ClassMap apply_classes(const Model& model, const Classifier& classifier, const RowSource& rows,
                       const Control& control) {
  const ControlScope scope(control);
  return classified(classifier, PreparedInput(model, rows, classifier.reduction), {});
}

void write_classes_raster(const std::filesystem::path& path, const Classifier& classifier, const Labels& labels,
                          Grid grid, const Georeference& georeference) {
  const io::ClassKey key = class_key(classifier.names, classifier.numbers);
  io::RasterWriter raster(path, grid, key, georeference);
  raster.append(numbers_of(labels.classes, key));
  raster.close();
}

void write_classes_raster(const std::filesystem::path& path, const Labels& labels, Grid grid,
                          const Georeference& georeference) {
  Report unread;
  Classifier named;
  named.names = labels.names;
  named.numbers = class_numbers(labels.names, {}, unread);
  write_classes_raster(path, named, labels, grid, georeference);
}

}  // namespace lowland::runs
