#include "runs/library/match_files.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/tables/table_writer.hpp"
#include "model/questions.hpp"
#include "runs/files/row_figures.hpp"

namespace lowland::runs {
namespace {

constexpr std::size_t kRowMatches = 3;

ClassBlock classes_of(const Matrix& numbered, const std::vector<std::uint8_t>& usable) {
  ClassBlock block;
  for (std::size_t i = 0; i < numbered.rows(); ++i) {
    const bool named = numbered[i][1] >= LibraryMatch::kLeastScore;
    block.classes.push_back(named ? static_cast<std::int32_t>(numbered[i][0]) - 1 : Labels::unlabelled);
    block.confidence.push_back(!usable[i] ? NAN : named ? numbered[i][1] : 0);
  }
  return block;
}

}  // namespace

void write_row_matches(const std::filesystem::path& folder, const io::Input& input, const Model& model,
                       const SpectralLibrary& library, const std::function<void(const ClassBlock&)>& take) {
  std::vector<std::string> titles;
  std::string heading = "name";
  for (std::size_t rank = 1; rank <= kRowMatches; ++rank) {
    for (const char* what : {"material", "score"})
      heading += "," + titles.emplace_back(fmt::format("{}{}", what, rank));
  }
  RowFigureFiles files(folder, input, "matches", titles);
  std::optional<io::OutputFile> table;
  if (input.source->schema().kind != Kind::scene) table.emplace(folder / "row-matches.csv").write(heading + "\n");
  match_blocks(library, preparation_of(model).intake, *input.source, kRowMatches, [&](const MatchedBlock& block) {
    Matrix numbered = block.matches;
    for (std::size_t i = 0; i < numbered.size(); i += 2) {
      float& number = numbered.data()[i];
      if (!std::isnan(number)) number = static_cast<float>(library.material_of(static_cast<std::size_t>(number)) + 1);
    }
    files.append(numbered);
    for (std::size_t i = 0; table && i < numbered.rows(); ++i) {
      std::string line = row_name_cell(input, block.first + i);
      for (const float* pair = numbered[i]; pair < numbered[i + 1]; pair += 2) {
        line += std::isnan(pair[0])
                    ? ",,"
                    : fmt::format(",{},{:.3f}",
                                  io::csv_cell(library.materials()[static_cast<std::size_t>(pair[0]) - 1]), pair[1]);
      }
      table->write(line + "\n");
    }
    take(classes_of(numbered, block.usable));
  });
  files.close();
  if (table) table->close();
}

}  // namespace lowland::runs
