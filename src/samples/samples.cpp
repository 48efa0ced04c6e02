#include "samples/samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/memory.hpp"
#include "core/random.hpp"
#include "lowland/error.hpp"
#include "samples/generators.hpp"

namespace lowland {
namespace {

struct Entry {
  SampleInfo info;
  Sample (*generate)(const SampleOptions&);
  SampleOptions defaults;  ///< A size that is 0 here does not apply.
};

constexpr std::array kEntries{
    Entry{{"gravity", "Gravity anomalies of one buried mass that moves over a square grid"},
          generators::gravity,
          {.rows = 36, .height = 64, .width = 64}},
    Entry{{"gravity-shapes", "Gravity anomalies of spheres, dykes and pairs of bodies at different depths"},
          generators::gravity_shapes,
          {.rows = 120, .height = 64, .width = 64}},
    Entry{{"sections", "Black-and-white sketches of geological sections: layers, folds, faults and blocks"},
          generators::sections,
          {.rows = 63, .height = 20, .width = 100}},
    Entry{{"fracture-flow", "Deposits left where two fluids meet in cracking rock, from a cellular automaton"},
          generators::fracture_flow,
          {.rows = 36, .height = 40, .width = 40}},
    Entry{{"scene", "A georeferenced hyperspectral scene of five minerals and vegetation, mixed in fields"},
          generators::scene,
          {.height = 128, .width = 128, .bands = 100, .noise = 0.004}},
    Entry{{"swiss-roll", "A rectangle rolled up in three dimensions"}, generators::swiss_roll, {.rows = 2000}},
    Entry{{"s-curve", "A rectangle bent into an S"}, generators::s_curve, {.rows = 2000}},
    Entry{{"twin-peaks", "A square with two hills and two hollows"}, generators::twin_peaks, {.rows = 2000}},
    Entry{{"punctured-sphere", "A sphere without its cap, sampled more densely towards the hole"},
          generators::punctured_sphere,
          {.rows = 2000}},
    Entry{{"bottle", "A bottle, whose neck must be stretched to lay it flat"}, generators::bottle, {.rows = 1000}},
    Entry{{"parallel-rolls", "Two Swiss rolls side by side"}, generators::parallel_rolls, {.rows = 2000}},
    Entry{{"hypersphere", "Points spread evenly over a unit sphere in any number of dimensions"},
          generators::hypersphere,
          {.rows = 500, .dims = 5}},
};

const Entry& find_entry(std::string_view name) {
  std::string known;
  for (const Entry& entry : kEntries) {
    if (entry.info.name == name) return entry;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", entry.info.name);
  }
  throw InputError(fmt::format("there is no sample \"{}\"; choose one of {}", name, known));
}

SampleOptions resolve(const Entry& entry, const SampleOptions& asked) {
  const auto size = [&](std::size_t SampleOptions::*field, std::string_view option) {
    if (asked.*field == 0) return entry.defaults.*field;
    if (entry.defaults.*field != 0) return asked.*field;
    throw InputError(fmt::format("{} does not apply to the sample {}", option, entry.info.name));
  };
  const double noise = asked.noise.value_or(entry.defaults.noise.value_or(0));
  if (!std::isfinite(noise) || noise < 0) throw InputError(fmt::format("noise is {}; it must be 0 or more", noise));
  return {.rows = size(&SampleOptions::rows, "rows"),
          .height = size(&SampleOptions::height, "height"),
          .width = size(&SampleOptions::width, "width"),
          .bands = size(&SampleOptions::bands, "bands"),
          .dims = size(&SampleOptions::dims, "dims"),
          .noise = noise,
          .seed = asked.seed};
}

/// A scene stores no spectra of its pixels, so its bands add to the need rather than multiply it.
double bytes_needed(const SampleOptions& options) {
  const auto size = [](std::size_t count) { return static_cast<double>(std::max<std::size_t>(count, 1)); };
  const double pixels = size(options.height) * size(options.width);
  if (options.bands != 0) return 64 * (pixels + size(options.bands));
  return size(options.rows) * (96 + 16 * pixels * size(options.dims));
}

}  // namespace

std::span<const SampleInfo> samples() {
  static constexpr auto infos = [] {
    std::array<SampleInfo, kEntries.size()> all;
    std::ranges::transform(kEntries, all.begin(), &Entry::info);
    return all;
  }();
  return infos;
}

Sample make_sample(std::string_view name, const SampleOptions& options) {
  const Entry& entry = find_entry(name);
  const SampleOptions resolved = resolve(entry, options);
  require_memory(bytes_needed(resolved), fmt::format("the sample {}", name), "ask for a smaller one");
  return entry.generate(resolved);
}

std::shared_ptr<RowSource> generators::noisy_source(DoubleMatrix values, Schema schema, const SampleOptions& options) {
  // A stream of its own, so that the same points lie under any amount of noise.
  Random random(options.seed, ~std::uint64_t{0});
  if (const double noise = options.noise.value_or(0); noise > 0) {
    for (double& value : values.values()) value += noise * random.normal();
  }
  return std::make_shared<MatrixSource<double>>(std::move(values), std::move(schema));
}

}  // namespace lowland
