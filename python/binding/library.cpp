// Matches to a library, and likeness to examples.
#include <cmath>

#include "convert.hpp"
#include "derive/library/matching.hpp"
#include "derive/likeness.hpp"
#include "interruptible.hpp"
#include "io/library/library_file.hpp"
#include "model/questions.hpp"

namespace lowland::python {
namespace {

/// A file, or the names and the values of spectra on the input's own bands.
using GivenSpectra = std::variant<std::string, std::pair<std::vector<std::string>, MatrixView<double>>>;

io::LibraryFile spectra_given(const GivenSpectra& given, const Schema& target) {
  if (const auto* path = std::get_if<std::string>(&given)) return io::read_library(*path, target);
  const auto& [names, values] = std::get<1>(given);
  if (values.shape(1) != target.columns) {
    throw InputError("the spectra have " + std::to_string(values.shape(1)) + " bands, and X has " +
                     std::to_string(target.columns) + "; resample them, or give a file that states its wavelengths");
  }
  return {{names, matrix_from(values), target.wavelengths}, {}, {}, {}};
}

nb::tuple match_to_library(const RowSource& rows, const GivenSpectra& given, const std::vector<double>& wavelengths,
                           std::size_t count, int threads) {
  Schema schema = rows.schema();
  if (!wavelengths.empty()) schema.wavelengths = wavelengths;
  io::LibraryFile file;
  MatchedRows matched = compute_interruptibly(threads, [&](const Control& /*control*/) {
    file = spectra_given(given, schema);
    return match_rows(file.spectra, rows, count);
  });
  std::ranges::copy(matched.warnings, std::back_inserter(file.warnings));
  return nb::make_tuple(to_numpy(std::move(matched.matches)), matched.spectra.names, matched.spectra.materials,
                        LibraryMatch::kLeastScore, file.warnings);
}

nb::tuple similarity_of(const Model& model, const RowSource& rows, const std::vector<std::size_t>& marked,
                        const std::optional<GivenSpectra>& given, int threads) {
  Report report;
  std::vector<float> values = compute_interruptibly(threads, [&](const Control& /*control*/) {
    if (!is_input_of(model, rows)) throw InputError("X is not what the estimator was fitted on; give that");
    if (!given) return similarity_to_rows(model, rows, marked);
    const io::LibraryFile file = spectra_given(*given, model.schema());
    report.warnings = file.warnings;
    return similarity_to_examples(model, rows, file.spectra, report);
  });
  return nb::make_tuple(to_numpy(std::move(values)), report.warnings);
}

}  // namespace

void bind_library(nb::module_& module) {
  module.def("match", match_to_library);
  module.def("similarity", similarity_of, nb::arg("model"), nb::arg("rows"), nb::arg("marked"), nb::arg("given").none(),
             nb::arg("threads"));
}

}  // namespace lowland::python
