#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "lowland/matrix.hpp"

namespace lowland {

/// A setting is a number or a word, such as 12 or "auto".
using Setting = std::variant<double, std::string>;
/// Settings by the name of their command-line option, without the leading dashes.
using Settings = std::map<std::string, Setting>;

/// One measured figure.
struct Measure {
  std::string key;    ///< Its name in report.json, such as "trustworthiness".
  std::string title;  ///< Its name for a reader.
  double value = 0;
  std::optional<double> standard_error = {};  ///< Present when the value comes from a sample.
  std::string meaning = {};                   ///< What this value says about this map, in plain words.
};

/// A line or scatter chart.
struct Chart {
  struct Series {
    std::string name;
    std::vector<double> x;
    std::vector<double> y;
  };
  std::string key;  ///< Its name in report.json and in file names.
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  std::string caption = {};
  std::optional<double> marked_x = {};  ///< The value that was chosen, if the chart explains a choice.
  bool log_x = false;
  bool log_y = false;
  bool scatter = false;  ///< Points without lines.
};

/// Figures in named rows and columns.
struct Table {
  std::string key;  ///< Its name in report.json.
  std::string title;
  std::string caption;
  std::vector<std::string> columns;
  std::vector<std::string> rows;
  DoubleMatrix values;  ///< NaN where there is no value.
  DoubleMatrix errors;  ///< Standard errors: empty, or of the same shape, with NaN where there is none.
};

/// A number for each input row, NaN where there is none.
struct RowValues {
  std::string key;
  std::string title;
  std::string meaning;
  std::vector<float> values;
};

/// An input row beside the weighted sum of its neighbours that stands for it.
struct Reconstruction {
  std::size_t row = 0;
  double error = 0;
  std::vector<double> original;
  std::vector<double> rebuilt;
};

/// How a map was made and how good it is.
struct Report {
  struct Stage {
    std::string name;
    double seconds = 0;
  };
  std::string method;
  Settings asked;
  Settings used;
  std::size_t rows = 0;         ///< In the input.
  std::size_t mapped_rows = 0;  ///< With a place on the map.
  std::size_t fitted_rows = 0;  ///< Distinct rows that the method saw.
  bool converged = true;
  std::string stop_reason;
  std::vector<Measure> fit;      ///< Residuals, costs, recall of the neighbour search.
  std::vector<Measure> quality;  ///< The map against the data.
  std::string verdict;           ///< The quality in a few plain sentences.
  std::vector<Chart> charts;
  std::vector<Table> tables;
  std::vector<RowValues> row_values;
  std::vector<Reconstruction> worst_reconstructions;
  std::vector<Stage> stages;
  std::vector<std::string> notes;     ///< What was assumed, chosen or repaired.
  std::vector<std::string> warnings;  ///< What the user should act on.
};

}  // namespace lowland
