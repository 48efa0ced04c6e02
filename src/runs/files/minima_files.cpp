#include "runs/files/minima_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>

#include "io/base/numbers.hpp"
#include "io/tables/table_writer.hpp"
#include "lowland/error.hpp"

namespace lowland::runs {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

constexpr std::array<std::string_view, 5> kOwnColumns = {"x1", "x2", "value", "generation", "control"};
constexpr double kMostGenerations = 1e5;

Names with_parameters(Names names, const std::vector<Parameter>& parameters) {
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  return names;
}

/// Empty if there is none. The reader sets aside columns that look like coordinates or names, so those are tried too.
std::vector<double> named_column(const io::Input& input, const DoubleMatrix& columns, const std::string& name) {
  const Names& names = input.source->schema().column_names;
  if (const std::size_t at = std::ranges::find(names, name) - names.begin(); at < names.size())
    return {columns[at], columns[at + 1]};
  std::vector<double> values;
  if (const auto found = std::ranges::find(input.carried, name, &io::TextColumn::name); found != input.carried.end()) {
    for (const std::string& cell : found->values) values.push_back(io::parse_plain(cell).value_or(NAN));
  }
  return values;
}

/// The columns called `names`; or, if none is called so and their number is right, all of them.
DoubleMatrix read_columns(const fs::path& file, const Names& names) {
  const io::Input input = io::read_input({file}, {.kind = Kind::table});
  DoubleMatrix rows(input.source->rows(), input.source->columns());
  input.source->read(0, rows.rows(), rows.data());
  const DoubleMatrix columns = transposed(rows);
  DoubleMatrix chosen(names.size(), rows.rows());
  Names missing;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::vector<double> column = named_column(input, columns, names[i]);
    if (column.empty()) missing.push_back(names[i]);
    std::ranges::copy(column, chosen[i]);
  }
  if (missing.empty()) return transposed(chosen);
  if (missing == names && rows.cols() == names.size()) return rows;
  throw InputError(fmt::format("{} has no column {}; it needs these {} columns: {}", file.string(), missing.front(),
                               names.size(), fmt::join(names, ", ")));
}

std::vector<Minimum> read_search(const fs::path& file, const std::vector<Parameter>& parameters) {
  const DoubleMatrix rows = read_columns(file, with_parameters({kOwnColumns.begin(), kOwnColumns.end()}, parameters));
  std::vector<Minimum> minima(rows.rows());
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    const double* const row = rows[i];
    const bool valid = std::hypot(row[0], row[1]) < 1e15 && row[3] >= 0 && row[3] <= kMostGenerations;  // not for NaN
    if (!valid) {
      throw InputError(fmt::format("minimum {} of {} has no valid position or generation; mend or remove its line",
                                   i + 1, file.string()));
    }
    minima[i] = {{row + kOwnColumns.size(), rows[i + 1]},
                 row[2],
                 static_cast<std::size_t>(row[3]),
                 {static_cast<float>(row[0]), static_cast<float>(row[1])},
                 row[4] == 1};
  }
  return minima;
}

}  // namespace

std::vector<Parameter> parse_ranges(const std::string& option, std::string_view text) {
  std::vector<Parameter> ranges;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::string_view item = text.substr(begin, text.find(',', begin) - begin);
    const std::size_t equals = item.find('=');
    const std::string_view range = item.substr(equals + 1);
    const std::size_t colon = range.find(':');
    const auto low = io::parse_plain(range.substr(0, colon)), high = io::parse_plain(range.substr(colon + 1));
    if (colon == range.npos || !low || !high)
      throw InputError(fmt::format("--{} must be ranges such as -1:1,0:2.5, not \"{}\"", option, item));
    ranges.push_back({equals == item.npos ? fmt::format("p{}", ranges.size() + 1) : std::string(item.substr(0, equals)),
                      *low, *high});
    begin += item.size() + 1;
  }
  return ranges;
}

void check_parameter_name(const std::string& name) {
  const auto is_plain = [](unsigned char letter) { return std::isalnum(letter) || letter == '_'; };
  if (name.empty() || !std::isalpha(static_cast<unsigned char>(name[0])) || !std::ranges::all_of(name, is_plain) ||
      std::ranges::count(kOwnColumns, name) > 0) {
    throw InputError(
        fmt::format("a parameter cannot be called \"{}\"; use a letter and then letters, digits or _, and none of {}",
                    name, fmt::join(kOwnColumns, ", ")));
  }
}

void write_minima(const fs::path& file, const std::vector<Minimum>& minima, const std::vector<Parameter>& parameters) {
  const Names header = with_parameters({kOwnColumns.begin(), kOwnColumns.end()}, parameters);
  DoubleMatrix rows(minima.size(), header.size());
  for (std::size_t i = 0; i < minima.size(); ++i) {
    const Minimum& minimum = minima[i];
    const std::array<double, kOwnColumns.size()> own = {minimum.position[0], minimum.position[1], minimum.value,
                                                        static_cast<double>(minimum.generation),
                                                        minimum.control ? 1.0 : 0.0};
    std::ranges::copy(minimum.parameters, std::ranges::copy(own, rows[i]).out);
  }
  io::write_csv(file, header, rows);
}

void MinimaJournal::add(const Minimum& minimum) {
  for (int number = 1; path_.empty(); ++number) {
    const fs::path path = fs::path(stem_) += fmt::format("-unfinished-{}.csv", number);
    if (std::error_code absent; fs::exists(fs::symlink_status(path, absent))) continue;
    file_.open(path_ = path);
    file_ << fmt::format("{}\n", fmt::join(with_parameters({"value"}, parameters_), ","));
  }
  // A journal that cannot be written is no reason to stop a search whose result may yet be.
  if (file_ << fmt::format("{},{}\n", minimum.value, fmt::join(minimum.parameters, ",")) << std::flush) ++count_;
}

void MinimaJournal::discard() {
  file_.close();
  count_ = 0;
  if (std::error_code ignored; !path_.empty()) fs::remove(path_, ignored);
}

std::string MinimaJournal::advice() const {
  if (count_ == 0) return "";
  return fmt::format("The minima found so far ({}) are kept in {}. To go on from them, add --from with that file.",
                     count_, path_.string());
}

std::vector<Minimum> read_minima(const fs::path& path, const std::vector<Parameter>& parameters) {
  if (fs::is_directory(path)) return read_search(path / "minima.csv", parameters);
  const DoubleMatrix rows = read_columns(path, with_parameters({}, parameters));
  std::vector<Minimum> minima(rows.rows());
  for (std::size_t i = 0; i < rows.rows(); ++i) minima[i].parameters.assign(rows[i], rows[i + 1]);
  return minima;
}

Matrix read_positions(const fs::path& file) {
  DoubleMatrix positions = read_columns(file, {"x1", "x2"});
  if (!std::ranges::all_of(positions.values(), [](double value) { return std::abs(value) < 1e15; }))
    throw InputError(file.string() + " has a position that is missing or huge; mend or remove its line");
  return convert<float>(positions);
}

}  // namespace lowland::runs
