#include "server/tables.hpp"

#include <fmt/format.h>

#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/tables/table_writer.hpp"
#include "model/questions.hpp"
#include "prepare/survey.hpp"
#include "runs/reading.hpp"
#include "server/state/mask.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kMostRowsFromDisk = 1000;
constexpr std::size_t kMostExportedCells = 50'000'000;

using Cell = std::variant<std::string, float, double>;

void add_coordinate_titles(std::vector<Cell>& line, std::size_t dims) {
  for (std::size_t m = 1; m <= dims; ++m) line.emplace_back(fmt::format("x{}", m));
}

template <class Values>
void add_cells(std::vector<Cell>& line, const Values& values) {
  line.insert(line.end(), values.begin(), values.end());
}

std::vector<Cell> header_line(const View& view) {
  const io::Input& input = view.data->input();
  std::vector<Cell> line = {"name"};
  add_coordinate_titles(line, view.coordinates.cols());
  if (!input.labels.classes.empty()) line.emplace_back("label");
  for (const io::TextColumn& column : input.carried) line.emplace_back(column.name);
  if (view.data->has_values()) add_cells(line, runs::column_titles(view.data->schema()));
  return line;
}

std::vector<Cell> row_line(const View& view, std::size_t row, bool with_values = true) {
  const io::Input& input = view.data->input();
  std::vector<Cell> line = {input.row_names.empty() ? std::to_string(row + 1) : input.row_names.at(row)};
  add_cells(line, view.coordinates.row(row));
  if (!input.labels.classes.empty()) {
    const std::int32_t label = input.labels.classes.at(row);
    line.emplace_back(label == Labels::unlabelled ? "" : input.labels.names.at(label));
  }
  for (const io::TextColumn& column : input.carried) line.emplace_back(column.values.at(row));
  if (!with_values || !view.data->has_values()) return line;
  std::vector<double> values(input.source->columns());
  input.source->read(row, 1, values.data());
  add_cells(line, values);
  return line;
}

Json json_line(const std::vector<Cell>& line) {
  Json cells = Json::array();
  for (const Cell& cell : line) std::visit([&](const auto& value) { cells.push_back(value); }, cell);
  return cells;
}

void append_cell(std::string& text, const std::string& cell) { text += io::csv_cell(cell); }

void append_cell(std::string& text, std::floating_point auto cell) {
  if (!std::isnan(cell)) fmt::format_to(std::back_inserter(text), "{}", cell);
}

void append_line(std::string& text, const std::vector<Cell>& line) {
  for (const Cell& cell : line) {
    std::visit([&](const auto& value) { append_cell(text, value); }, cell);
    text += ',';
  }
  text.back() = '\n';
}

struct SortKey {
  double number = NAN;
  std::string text = {};

  int rank() const { return !std::isnan(number) ? 0 : !text.empty() ? 1 : 2; }
};

SortKey key_of(const std::string& cell) { return {io::parse_plain(cell).value_or(NAN), io::fold(cell)}; }
SortKey key_of(double cell) { return {cell}; }

}  // namespace

SampledMoments moments_of(const View& view, const std::vector<std::size_t>& rows, std::size_t most_values) {
  const auto over = [](const RowSource& source, const std::vector<std::size_t>& some, std::size_t most) {
    const std::vector<std::size_t> used = thinned(some, most);
    return SampledMoments{column_moments(source, used), used.size()};
  };
  const Dataset& data = *view.data;
  const std::size_t most = std::max(kMostRowsFromDisk, most_values / data.schema().columns);
  if (data.is_at_hand()) return over(data.quick_rows(), rows, most);
  // The fitted rows are a random sample, and are in memory whatever the size or the fate of the input.
  std::vector<std::size_t> fitted;
  std::ranges::set_intersection(rows, sample_of(view.model).input_rows, std::back_inserter(fitted));
  if (fitted.size() >= kMostRowsFromDisk || !data.problem().empty()) return over(FittedRows(view.model), fitted, most);
  return over(data.rows(), rows, kMostRowsFromDisk);
}

Json statistics_of(const View& view, const std::vector<std::size_t>& rows, std::size_t most_values) {
  const auto [moments, used] = view.data->has_values() ? moments_of(view, rows, most_values) : SampledMoments();
  return {{"count", rows.size()}, {"used", used}, {"mean", moments.mean}, {"deviation", moments.deviation}};
}

Json table_json(const View& view, std::span<const std::size_t> rows) {
  Json cells = Json::array();
  for (const std::size_t row : rows) cells.push_back(json_line(row_line(view, row)));
  return {{"header", json_line(header_line(view))},
          {"rows", std::vector(rows.begin(), rows.end())},
          {"cells", std::move(cells)}};
}

std::string table_csv(const View& view, std::span<const std::size_t> rows) {
  const std::vector<Cell> header = header_line(view);
  if (rows.size() > kMostExportedCells / header.size()) {
    throw Refusal(Status::too_large, fmt::format("at most {} of these rows can be exported at once; select fewer",
                                                 kMostExportedCells / header.size()));
  }
  std::string text;
  append_line(text, header);
  for (const std::size_t row : rows) append_line(text, row_line(view, row));
  return text;
}

void sort_rows(const View& view, std::size_t column, bool falling, std::vector<std::size_t>& rows) {
  const std::size_t width = header_line(view).size();
  if (column >= width) throw InputError(fmt::format("sort must be a whole number from 0 to {}", width - 1));
  std::vector<double> values(view.data->has_values() ? view.data->schema().columns : 0);
  const std::size_t first_value = width - values.size();
  std::vector<SortKey> keys;
  keys.reserve(rows.size());
  const RowSource& source = column < first_value ? view.data->rows() : view.data->quick_rows();
  for (const std::size_t row : rows) {
    if (column < first_value) {
      keys.push_back(std::visit([](const auto& cell) { return key_of(cell); }, row_line(view, row, false)[column]));
    } else {
      source.read(row, 1, values.data());
      keys.push_back(key_of(values[column - first_value]));
    }
  }
  std::vector<Index> order = first_indices(rows.size());
  std::ranges::stable_sort(order, [&](Index i, Index j) {
    if (keys[i].rank() != keys[j].rank()) return keys[i].rank() < keys[j].rank();
    const SortKey &a = keys[falling ? j : i], &b = keys[falling ? i : j];
    return a.rank() == 0 ? a.number < b.number : io::natural_less(a.text, b.text);
  });
  rows = take(rows, order);
}

std::string rows_with_text(const Dataset& data, std::string_view text) {
  const io::Input& input = data.input();
  const std::string wanted = io::fold(text);
  const auto holds = [&](const std::string& cell) { return io::fold(cell).find(wanted) != std::string::npos; };
  std::string mask(mask_size(data.rows().rows()), '\0');
  for (std::size_t row = 0; row < data.rows().rows(); ++row) {
    const std::int32_t label = input.labels.classes.empty() ? Labels::unlabelled : input.labels.classes[row];
    if (holds(input.row_names.empty() ? std::to_string(row + 1) : input.row_names[row]) ||
        (label != Labels::unlabelled && holds(input.labels.names[label])) ||
        std::ranges::any_of(input.carried, [&](const io::TextColumn& one) { return holds(one.values[row]); })) {
      add_to_mask(mask, row);
    }
  }
  return mask;
}

std::string inverse_csv(const Schema& schema, const Matrix& positions, const Inversion& answer) {
  std::vector<Cell> line;
  add_coordinate_titles(line, positions.cols());
  line.insert(line.end(), {"distance", "remoteness"});
  add_cells(line, runs::column_titles(schema));
  std::string text;
  append_line(text, line);
  for (std::size_t i = 0; i < positions.rows(); ++i) {
    line.clear();
    add_cells(line, positions.row(i));
    add_cells(line, std::array{answer.distances[i], answer.remoteness[i]});
    add_cells(line, answer.rows.row(i));
    append_line(text, line);
  }
  return text;
}

}  // namespace lowland::server
