#include "pipeline/method_table.hpp"

#include <fmt/core.h>

#include "methods/linear/supervised.hpp"
#include "prepare/spatial_kernel.hpp"
#include "prepare/step_table.hpp"

// Declares the function that returns a method's entry, and calls it, so that a method needs no header.
#define LOWLAND_METHOD(entry) \
  extern Method entry();      \
  all.push_back((entry)())

namespace lowland {

/// The table of methods, in the order of the manual.
static std::vector<Method> method_entries() {
  std::vector<Method> all;
  LOWLAND_METHOD(pca_method);
  LOWLAND_METHOD(classical_mds_method);
  LOWLAND_METHOD(mds_method);
  LOWLAND_METHOD(nmds_method);
  LOWLAND_METHOD(sammon_method);
  LOWLAND_METHOD(cca_method);
  LOWLAND_METHOD(isomap_method);
  LOWLAND_METHOD(lle_method);
  LOWLAND_METHOD(modified_lle_method);
  LOWLAND_METHOD(hessian_lle_method);
  LOWLAND_METHOD(ltsa_method);
  LOWLAND_METHOD(laplacian_method);
  LOWLAND_METHOD(isotop_method);
  LOWLAND_METHOD(som_method);
  LOWLAND_METHOD(lamp_method);
  LOWLAND_METHOD(lfda_method);
  LOWLAND_METHOD(lmnn_method);
  LOWLAND_METHOD(cauchy_method);
  LOWLAND_METHOD(gaussian_method);
  LOWLAND_METHOD(sne_method);
  LOWLAND_METHOD(tsne_method);
  LOWLAND_METHOD(spherical_sne_method);
  LOWLAND_METHOD(umap_method);
  LOWLAND_METHOD(mafe_br_method);
  LOWLAND_METHOD(mafe_ur_method);
  LOWLAND_METHOD(mafe_e_method);
  LOWLAND_METHOD(mafe_h_method);
  LOWLAND_METHOD(custom_forces_method);
  return all;
}

namespace {

/// Adds the options that the entry's traits call for, and those that every method has.
void complete_options(Method& entry) {
  std::vector<OptionInfo>& options = entry.info.options;
  if (entry.traits.takes_labels) options.insert(options.begin(), label_share_option());
  if (entry.traits.spatial != Spatial::never)
    offer_spatial_kernel(entry.info, entry.traits.spatial == Spatial::on_scenes);
  for (OptionInfo option : common_options()) {
    if (std::ranges::count(options, option.name, &OptionInfo::name) > 0) continue;  // it has its own
    if (option.name == "fit-rows") option.default_value = static_cast<double>(entry.fit_rows);
    options.push_back(std::move(option));
  }
}

const std::vector<Method>& table() {
  static const std::vector<Method> all = [] {
    std::vector<Method> entries = method_entries();
    std::ranges::for_each(entries, complete_options);
    return entries;
  }();
  return all;
}

}  // namespace

const std::vector<OptionInfo>& common_options() {
  static const std::vector<OptionInfo> options = {
      whole_option("dims", 2.0, 1, 1000, "Coordinates of each row on the map."),
      prepare_option(),
      word_option(
          "metric", {"euclidean", "angle", "correlation", "multiscale"},
          "How rows are compared. angle (the spectral angle) ignores brightness; correlation also ignores an offset; "
          "multiscale, for images, counts features a few pixels apart as close."),
      word_option("scale", {"none", "standard", "range", "robust"},
                  "Divide each column by its standard deviation, its range or its interquartile range."),
      word_option(
          "missing", {"auto", "skip", "fill"},
          "Leave out rows with missing values, or fill the gaps: with the column's median, or in an image with its own "
          "mean. auto fills images, fills a table that would lose many rows from its other columns, and skips the "
          "rest."),
      word_option("labelled-only", {"no", "yes"}, "Map only the rows that have a label."),
      whole_option(
          "fit-rows", "all", 2, 4e9,
          "A larger input is fitted on a random sample of this many rows, and the rest are placed on that map.", {}),
      word_option("search", {"auto", "exact", "approximate"},
                  "How neighbours are found. auto is exact while rows² × columns is under 10¹¹."),
      word_option("quality", {"yes", "no"}, "Measure how well the map keeps the data."),
      whole_option("seed", 0.0, 0, 4294967295.0, "Starts every random choice."),
  };
  return options;
}

const std::vector<MethodInfo>& methods() {
  static const std::vector<MethodInfo> infos = [] {
    std::vector<MethodInfo> all;
    for (const Method& entry : table()) {
      if (entry.traits.listed) all.push_back(entry.info);
    }
    return all;
  }();
  return infos;
}

const Method& method_named(std::string_view name) {
  std::string names = "auto";
  for (const Method& entry : table()) {
    if (entry.info.name == name) return entry;
    if (entry.traits.listed) names += ", " + entry.info.name;
  }
  throw InputError(fmt::format("there is no method \"{}\"; the methods are {}", name, names));
}

const MethodInfo& method_info(std::string_view name) { return method_named(name).info; }

const MethodTraits& method_traits(std::string_view name) { return method_named(name).traits; }

}  // namespace lowland
