// Compiled alone, since it reads the heavy JSON header.
#include <fmt/core.h>

#include <cmath>
#include <set>

#include "derive/classes/classifier.hpp"
#include "model/json.hpp"
#include "model/questions.hpp"

namespace lowland {
namespace {

constexpr std::string_view kFormat = "lowland-classifier";
constexpr int kVersion = 1;

void require(bool sound, std::string_view part) {
  if (!sound) {
    throw InputError(
        fmt::format("the classifier is damaged: \"{}\" is missing or does not fit the rest; classify again", part));
  }
}

/// Takes an array out of the file. A size of 0 stands for any.
template <class T>
BasicMatrix<T> array_in(StoredModel& kept, const std::string& name, std::size_t rows, std::size_t cols) {
  auto* array = kept.arrays.contains(name) ? std::get_if<BasicMatrix<T>>(&kept.arrays.at(name)) : nullptr;
  require(array && !array->empty() && (!rows || array->rows() == rows) && (!cols || array->cols() == cols), name);
  require(std::ranges::all_of(array->values(), [](double value) { return std::abs(value) < 1e15; }), name);
  return std::move(*array);
}

void put_map(StoredModel& kept, const std::string& name, const LinearMap& map) {
  kept.arrays[name + "_mean"] = as_row(map.mean);
  kept.arrays[name + "_axes"] = map.axes;
}

LinearMap map_in(StoredModel& kept, const std::string& name, std::size_t rows, std::size_t cols) {
  const DoubleMatrix mean = array_in<double>(kept, name + "_mean", 1, cols);
  return {{mean.values().begin(), mean.values().end()}, array_in<double>(kept, name + "_axes", rows, cols)};
}

float amount_in(const Json& json, const std::string& name) {
  const double amount = json.at(name);
  require(amount >= 0 && amount < 1e38, name);
  return static_cast<float>(amount);
}

NearestRule nearest_rule_in(StoredModel& kept, std::size_t columns, std::size_t classes) {
  NearestRule rule{array_in<float>(kept, "centers", 0, columns), {}};
  const IndexMatrix from_one = array_in<Index>(kept, "center_classes", 1, rule.centers.rows());
  require(std::ranges::is_sorted(from_one.values()) && from_one.values().back() <= classes, "center_classes");
  for (const Index one : from_one.values()) rule.classes.push_back(static_cast<std::int32_t>(one) - 1);
  if (kept.arrays.contains("strengths")) {
    const Matrix strengths = array_in<float>(kept, "strengths", 1, rule.centers.rows());
    rule.strengths.assign(strengths.values().begin(), strengths.values().end());
  }
  return rule;
}

Classifier classifier_in(StoredModel& kept, const Json& json, std::size_t columns) {
  require(json.at("format").get<std::string>() == kFormat, "format");
  if (json.at("version").get<double>() > kVersion)
    throw InputError("the classifier was written by a newer Lowland; install that one");
  Classifier classifier;
  json.at("method").get_to(classifier.method);
  for (const Json& one : json.at("classes")) {
    const double number = one.at("number");
    require(number >= 1 && number <= kMostClassNumber, "classes");
    classifier.names.push_back(one.at("name"));
    classifier.numbers.push_back(static_cast<std::uint32_t>(number));
  }
  const std::size_t classes = classifier.names.size();
  require(classes <= kMostClasses && std::set(classifier.numbers.begin(), classifier.numbers.end()).size() == classes,
          "classes");
  if (kept.arrays.contains("reduction_axes")) {
    classifier.reduction = map_in(kept, "reduction", 0, columns);
    columns = classifier.reduction.axes.rows();
  }
  const Json& smoothing = json.at("smoothing");
  classifier.smoothing = {amount_in(smoothing, "contrast"), smoothing.at("of_rows"), smoothing.at("of_scores")};
  require(classifier.smoothing.contrast > 1e-31F || !(classifier.smoothing.of_rows || classifier.smoothing.of_scores),
          "smoothing");
  classifier.reach = amount_in(json, "reach");
  if (json.at("rule") == "nearest") {
    classifier.rule = nearest_rule_in(kept, columns, classes);
    return classifier;
  }
  require(json.at("rule") == "kernel" && classes > 0, "rule");
  KernelRule rule{map_in(kept, "metric", columns, columns),
                  array_in<float>(kept, "centers", 0, columns),
                  {},
                  json.at("label_centers"),
                  amount_in(json, "sharpness")};
  require(rule.label_centers > 0 && rule.label_centers <= rule.centers.rows(), "label_centers");
  rule.weights = array_in<float>(kept, "weights", classes, rule.centers.rows());
  classifier.rule = std::move(rule);
  return classifier;
}

}  // namespace

StoredModel to_stored(const Classifier& classifier) {
  StoredModel kept;
  Json json = {{"format", kFormat}, {"version", kVersion}, {"method", classifier.method}, {"classes", Json::array()}};
  for (std::size_t i = 0; i < classifier.names.size(); ++i)
    json["classes"].push_back({{"number", classifier.numbers[i]}, {"name", classifier.names[i]}});
  const auto [contrast, of_rows, of_scores] = classifier.smoothing;
  json["smoothing"] = {{"contrast", contrast}, {"of_rows", of_rows}, {"of_scores", of_scores}};
  json["reach"] = classifier.reach;
  if (!classifier.reduction.axes.empty()) put_map(kept, "reduction", classifier.reduction);
  if (const auto* kernel = std::get_if<KernelRule>(&classifier.rule)) {
    json["rule"] = "kernel";
    json["label_centers"] = kernel->label_centers;
    json["sharpness"] = kernel->sharpness;
    put_map(kept, "metric", kernel->metric);
    kept.arrays["centers"] = kernel->centers;
    kept.arrays["weights"] = kernel->weights;
  } else {
    const auto& nearest = std::get<NearestRule>(classifier.rule);
    json["rule"] = "nearest";
    IndexMatrix from_one(1, nearest.classes.size());
    std::ranges::transform(nearest.classes, from_one.data(), [](std::int32_t index) { return index + 1; });
    kept.arrays["centers"] = nearest.centers;
    kept.arrays["center_classes"] = std::move(from_one);
    if (!nearest.strengths.empty()) kept.arrays["strengths"] = as_row(nearest.strengths);
  }
  kept.json = text_of(json);
  return kept;
}

Classifier classifier_from_stored(StoredModel kept, const Model& model) {
  try {
    return classifier_in(kept, Json::parse(kept.json), fitted_prepared(model).rows().cols());
  } catch (const Json::exception&) {
    require(false, "model.json");
    throw;
  }
}

}  // namespace lowland
