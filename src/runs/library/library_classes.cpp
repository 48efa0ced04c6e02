#include "runs/library/library_classes.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/stage.hpp"
#include "derive/library/library_storage.hpp"
#include "derive/library/present.hpp"
#include "figures/canvas/text.hpp"
#include "io/arrays/model_zip.hpp"
#include "io/base/text_file.hpp"
#include "io/base/words.hpp"
#include "io/library/library_file.hpp"
#include "io/tables/table_writer.hpp"
#include "model/questions.hpp"
#include "prepare/columns.hpp"
#include "runs/files/embedding_files.hpp"
#include "runs/library/match_files.hpp"

namespace lowland::runs {
namespace {

constexpr std::size_t kClassMatches = 3, kMostShownLandmarks = 20;

/// Keeps, of the blocks that pass, the class of each row of the model's sample.
class SampledClasses {
 public:
  explicit SampledClasses(const Model& model) : rows_(sample_of(model).input_rows) {}

  void add(const ClassBlock& block) {
    const std::size_t first = std::exchange(next_row_, next_row_ + block.classes.size());
    while (classes_.size() < rows_.size() && rows_[classes_.size()] < next_row_)
      classes_.push_back(block.classes[rows_[classes_.size()] - first]);
  }
  const std::vector<std::int32_t>& classes() const { return classes_; }

 private:
  const std::vector<std::size_t>& rows_;
  std::vector<std::int32_t> classes_;
  std::size_t next_row_ = 0;
};

std::vector<figures::MatchedClass> match_classes(const SpectralLibrary& library, const Model& model,
                                                 std::span<const std::int32_t> sampled,
                                                 const std::vector<std::string>& names) {
  const DoubleMatrix means = sampled_means(model, sampled, names.size());
  std::vector<figures::MatchedClass> classes;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (std::ranges::count(sampled, static_cast<std::int32_t>(c)) == 0) continue;
    const std::vector<LibraryMatch> matches = library.best(means.row(c), kClassMatches);
    figures::MatchedClass& one = classes.emplace_back(
        figures::MatchedClass{c, names[c], library.verdict(matches), std::vector<double>(means.cols(), NAN), {}});
    for (const Index band : preparation_of(model).intake.columns) one.mean[band] = means[c][band];
    for (const LibraryMatch& match : matches) {
      one.matches.push_back({match, library.material_name(match.spectrum), library.spectra().names[match.spectrum],
                             library.scaled_to(match.spectrum, one.mean)});
    }
  }
  return classes;
}

void name_classes(std::vector<figures::MatchedClass>& classes, std::vector<std::string>& names) {
  for (figures::MatchedClass& one : classes) {
    if (!one.is_named()) continue;
    names[one.index] = one.name = fmt::format("{} ({})", one.matches[0].material, one.name);
  }
}

void write_class_matches(const std::filesystem::path& folder, const std::vector<figures::MatchedClass>& classes,
                         std::span<const std::uint32_t> numbers, Report& report) {
  std::string text = "class,name,rank,material,spectrum,score,angle_degrees,feature_fit\n";
  Table table{"matches",
              "The best matches of each class",
              "A score of 1 is as good as the noise allows, and under 0.6 gives no name. The fit is the correlation of "
              "the absorptions.",
              {"Score", "Angle (°)", "Fit"},
              {},
              DoubleMatrix(0, 3),
              {}};
  for (const figures::MatchedClass& one : classes) {
    for (std::size_t rank = 0; rank < one.matches.size(); ++rank) {
      const figures::ShownMatch& match = one.matches[rank];
      text += fmt::format("{},{},{},{},{},{:.3f},{:.2f},{}\n", numbers[one.index], io::csv_cell(one.name), rank + 1,
                          io::csv_cell(match.material), io::csv_cell(match.specimen), match.score, match.angle,
                          std::isnan(match.feature_fit) ? "" : fmt::format("{:.3f}", match.feature_fit));
      table.rows.push_back(one.name + ": " + match.specimen);
      table.values.resize_rows(table.rows.size());
      std::ranges::transform(std::array{match.score, match.angle, match.feature_fit},
                             table.values[table.rows.size() - 1],
                             [](double value) { return std::round(1000 * value) / 1000; });
    }
  }
  io::write_text(folder / "matches.csv", text);
  report.tables.push_back(std::move(table));
}

/// Writes materials.csv, and gives the view its landmarks.
void write_materials(const std::filesystem::path& folder, const SpectralLibrary& present, const Model& model,
                     figures::LibraryView& view) {
  const std::vector<std::string>& materials = present.materials();
  const std::vector<Landmark> landmarks = library_landmarks(present, model, materials.size());
  std::string text = "number,material";
  for (const std::string& axis : coordinate_names(model.dims())) text += "," + axis;
  for (Index material = 0; material < materials.size(); ++material) {
    text += fmt::format("\n{},{}", material + 1, io::csv_cell(materials[material]));
    const auto own =
        std::ranges::find(landmarks, material, [&](const Landmark& one) { return present.material_of(one.spectrum); });
    for (std::size_t axis = 0; axis < model.dims(); ++axis)
      text += own == landmarks.end() ? "," : fmt::format(",{:.6g}", own->position[axis]);
  }
  io::write_text(folder / "materials.csv", text + "\n");
  view.landmarks = Matrix(std::min(landmarks.size(), kMostShownLandmarks), model.dims());
  for (std::size_t i = 0; i < view.landmarks.rows(); ++i) {
    std::ranges::copy(landmarks[i].position, view.landmarks[i]);
    view.tags.push_back(figures::shortened(present.material_name(landmarks[i].spectrum), 20));
  }
}

SpectralLibrary part_present(const SpectralLibrary& library, const Model& model, Report& report) {
  const StageTimer timer(report, "choosing materials");
  SpectralLibrary present = library_for(model, materials_present(library, model, kMostClasses));
  if (present.materials().size() < library.materials().size()) {
    report.notes.push_back(fmt::format(
        "The fitted sample needs only {} of the library's {} materials, and every row was matched against those.",
        present.materials().size(), library.materials().size()));
  }
  return present;
}

/// A group was found by all that makes spectra differ, brightness too, and so may hold more than its name says.
void warn_of_mixed_groups(const std::vector<figures::MatchedClass>& groups, std::span<const std::int32_t> group_of,
                          std::span<const std::int32_t> material_of, const SpectralLibrary& present, Report& report) {
  constexpr double kMostOtherShare = 0.2;
  std::vector<std::string> mixed;
  for (const figures::MatchedClass& group : groups) {
    if (!group.is_named()) continue;
    std::vector<double> others(present.materials().size());
    double size = 0;
    for (std::size_t i = 0; i < group_of.size(); ++i) {
      if (group_of[i] != static_cast<std::int32_t>(group.index)) continue;
      ++size;
      if (material_of[i] != Labels::unlabelled)
        others[material_of[i]] += present.materials()[material_of[i]] != group.matches[0].material;
    }
    const auto other = std::ranges::max_element(others);
    if (*other > kMostOtherShare * size) {
      mixed.push_back(fmt::format("{:.0f}% of {} match {}", 100 * *other / size, group.name,
                                  present.materials()[other - others.begin()]));
    }
  }
  if (mixed.empty()) return;
  report.warnings.push_back(fmt::format(
      "Taken one by one, {}. Ask for more groups, embed with --prepare brightness,mnf, or leave out --classes.",
      io::list_of(mixed, 4)));
}

/// How many rows were compared, and how well they matched.
struct MatchTally {
  std::size_t compared = 0, named = 0, well = 0;

  void add(const ClassBlock& block) {
    for (const float score : block.confidence) {
      compared += !std::isnan(score);
      named += score > 0;
      well += score >= LibraryMatch::kGoodScore;
    }
  }

  void judge(Kind kind, Report& report) const {
    const auto share = [&](std::size_t count) {
      return std::lround(100.0 * count / std::max<std::size_t>(compared, 1));
    };
    report.mapped_rows = named;
    report.verdict = fmt::format(
        "The library matches {}% of the {} well, {}% roughly and {}% not at all. A name says what a spectrum is most "
        "like, and a mixture takes that of its strongest absorber. Check each under its matches before you use it.",
        share(well), row_noun(kind), share(named - well), share(compared - named));
    if (compared < report.rows) {
      report.notes.push_back(fmt::format("{} of the {} {} are masked or have missing values, and have no class.",
                                         report.rows - compared, report.rows, row_noun(kind)));
    }
    if (2 * well < named) {
      report.warnings.emplace_back(
          "Most matches are only rough, so their names are hints and may well be wrong. The spectra are mixtures, or "
          "the "
          "library lacks their materials.");
    }
    if (2 * named > compared) return;
    report.warnings.push_back(
        fmt::format("Nothing in the library matches {} of the {} {}. Check that it holds the materials of this ground, "
                    "and that both "
                    "are reflectance. If the spectra are noisy, add --classes auto to match the means of groups.",
                    compared - named, compared, row_noun(kind)));
  }
};

/// The means of the classes are matched against the `whole` library, if there is one.
std::size_t write_named_rows(ClassOutput output, const SpectralLibrary& present, const SpectralLibrary* whole,
                             Report& report) {
  Classifier key;
  key.names = present.materials();
  while (key.numbers.size() < key.names.size())
    key.numbers.push_back(static_cast<std::uint32_t>(key.numbers.size() + 1));
  report.method = "library";
  report.rows = output.input.source->rows();
  figures::LibraryView view;
  output.library = &view;
  write_classes(output, key, report, [&](const TakeClasses& take) {
    const StageTimer timer(report, "matching");
    SampledClasses sampled(output.model);
    MatchTally tally;
    write_row_matches(output.folder, output.input, output.model, present, [&](const ClassBlock& block) {
      sampled.add(block);
      tally.add(block);
      take(block);
    });
    tally.judge(output.origin.kind, report);
    if (!whole) return;
    view.classes = match_classes(*whole, output.model, sampled.classes(), key.names);
    write_class_matches(output.folder, view.classes, key.numbers, report);
    write_materials(output.folder, present, output.model, view);
  });
  return key.names.size();
}

}  // namespace

SpectralLibrary open_library(const std::string& path, StoredRun& run, Report& report) {
  const io::LibraryFile file = io::read_library(path, run.model.schema());
  SpectralLibrary library = library_for(run.model, file.spectra);
  std::ranges::copy(file.files, std::back_inserter(run.input.files));
  if (std::string warning = radiance_warning(library, run.model); !warning.empty())
    report.warnings.push_back(std::move(warning));
  for (const auto* notes : {&file.notes, &library.notes()}) std::ranges::copy(*notes, std::back_inserter(report.notes));
  for (const auto* warnings : {&file.warnings, &library.warnings()})
    std::ranges::copy(*warnings, std::back_inserter(report.warnings));
  return library;
}

std::size_t write_materials_as_classes(const ClassOutput& output, const SpectralLibrary& library, Report& report) {
  const SpectralLibrary present = part_present(library, output.model, report);
  io::write_model_zip(output.folder / kLibraryFile, to_stored(present.spectra()));
  return write_named_rows(output, present, &library, report);
}

std::size_t apply_materials(const ClassOutput& output, const std::filesystem::path& classes, Report& report) {
  const SpectralLibrary present = library_for(
      output.model, spectra_from_stored(io::read_model_zip(classes / kLibraryFile), output.model.schema().columns));
  report.notes.push_back(fmt::format(
      "Only the {} materials of the first run were looked for; embed and classify this input to look for others.",
      present.materials().size()));
  if (std::string warning = radiance_warning(present, *output.input.source); !warning.empty())
    report.warnings.push_back(std::move(warning));
  return write_named_rows(output, present, nullptr, report);
}

figures::LibraryView match_classifier(const ClassOutput& output, const SpectralLibrary& library,
                                      const PreparedInput& rows, Classifier& classifier, Report& report) {
  const SpectralLibrary present = part_present(library, output.model, report);
  const StageTimer timer(report, "matching");
  SampledClasses sampled(output.model);
  classify_blocks(classifier, rows, [&](const ClassBlock& block) { sampled.add(block); });
  figures::LibraryView view;
  view.classes = match_classes(library, output.model, sampled.classes(), classifier.names);
  const auto named = std::ranges::count_if(view.classes, &figures::MatchedClass::is_named);
  if (classifier.method != "labels") name_classes(view.classes, classifier.names);
  (named == 0 ? report.warnings : report.notes)
      .push_back(named == 0 ? "Nothing in the library matches the mean of any class."
                            : fmt::format("The means of {} of the {} classes match a material of the library.", named,
                                          classifier.names.size()));
  write_class_matches(output.folder, view.classes, classifier.numbers, report);
  write_materials(output.folder, present, output.model, view);
  SampledClasses materials(output.model);
  write_row_matches(output.folder, output.input, output.model, present,
                    [&](const ClassBlock& block) { materials.add(block); });
  if (classifier.method != "labels")
    warn_of_mixed_groups(view.classes, sampled.classes(), materials.classes(), present, report);
  return view;
}

}  // namespace lowland::runs
