// A fitted rule from prepared rows to classes, and its use on a whole input.
#pragma once

#include <variant>

#include "core/stored_model.hpp"
#include "derive/classes/prepared_input.hpp"

namespace lowland {

/// More could not be told apart by colour, and are most often a column of names that was taken for labels.
inline constexpr std::size_t kMostClasses = 255;
/// Up to here, a number stays whole in a raster of floats.
inline constexpr std::uint32_t kMostClassNumber = 1 << 24;

/// A row has the class of the nearest centre.
struct NearestRule {
  Matrix centers;
  std::vector<std::int32_t> classes;  ///< Of each centre, rising. `Labels::unlabelled` is none.
  /// The confidence that each centre passes on. If empty, it is measured against the nearest centre of another class.
  std::vector<float> strengths = {};
};

/// A class's score is a weighted sum of exp(−d²) over the centres, with d measured after `metric`. The highest wins.
struct KernelRule {
  LinearMap metric;
  Matrix centers;
  Matrix weights;                 ///< A row for each class.
  std::size_t label_centers = 0;  ///< So many of the first centres stand for labels. Only they count for the `reach`.
  float sharpness = 1;            ///< The chances of the classes go as exp(sharpness × score).
};

/// How the like pixels in a pixel's window bear on its class.
struct Smoothing {
  float contrast = 0;      ///< See `ground_contrast`.
  bool of_rows = false;    ///< The rule is given their mean.
  bool of_scores = false;  ///< The mean of their scores decides. For a kernel rule only.
};

struct Classifier {
  std::string method;
  std::vector<std::string> names;
  std::vector<std::uint32_t> numbers;  ///< What stands for each class in files, where 0 is none.
  LinearMap reduction;                 ///< That of the `PreparedInput`.
  Smoothing smoothing;
  std::variant<NearestRule, KernelRule> rule;
  float reach = 0;  ///< A row that is farther than this from every centre, squared, has no class.
};

/// A run of input rows.
struct ClassBlock {
  std::vector<std::int32_t> classes;  ///< `Labels::unlabelled` for none.
  std::vector<float> confidence;      ///< 0 for a row that is unlike every class, NaN for one that cannot be compared.
};

/// Passes `take` every row of the input, in order. A row's class depends on itself and on the pixels within two
/// windows.
void classify_blocks(const Classifier& classifier, const PreparedInput& input,
                     const std::function<void(const ClassBlock&)>& take);

/// The layout is described in docs/reference/classify.md.
StoredModel to_stored(const Classifier& classifier);
/// Checks every size against the model, so that a damaged file gives an InputError and nothing worse.
Classifier classifier_from_stored(StoredModel kept, const Model& model);

}  // namespace lowland
