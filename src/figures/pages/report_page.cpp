#include "figures/pages/report_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "figures/canvas/text.hpp"
#include "figures/extent.hpp"
#include "figures/pages/places_section.hpp"
#include "quality/scores.hpp"

namespace lowland::figures {
namespace {

/// More would push the first screen's end out of sight.
constexpr std::size_t kMostOpenNoteLetters = 900;

std::string table_row(std::string_view heading, const std::string& cells) {
  return html_element("tr", "", html_element("th", "", escaped(heading)) + cells);
}

std::string describe_input(const RunView& run) {
  const RowSource& source = run.source;
  const Schema& schema = source.schema();
  if (!run.scenes.empty()) return fmt::format("{} scenes of {} bands", run.scenes.size(), schema.columns);
  switch (schema.kind) {
    case Kind::scene:
      return fmt::format("{} lines × {} columns × {} bands", source.grid().height, source.grid().width, schema.columns);
    case Kind::images:
      return fmt::format("each {} × {} pixels", schema.image_height, schema.image_width);
    case Kind::table:
      return format_count(schema.columns) + " columns";
    case Kind::distances:
      break;
  }
  return "given by their distances";
}

std::string heading(const RunView& run) {
  const std::string facts = fmt::format("{} · {} · mapped to {}-D by {}", describe_rows(run), describe_input(run),
                                        run.coordinates.cols(), run.report.method);
  return html_element(
      "header", "",
      html_text("p", "brand", "Lowland report") + html_text("h1", "", run.title) + html_text("p", "facts", facts));
}

std::string warnings(const Report& report) {
  std::vector<std::string> all = report.warnings;
  const bool said = std::ranges::any_of(all, [](const auto& text) { return text.find("converge") != text.npos; });
  if (!report.converged && !said) all.push_back("The method did not converge. " + report.stop_reason);
  if (all.empty()) return "";
  return html_element("aside", "warnings", html_text("h3", "", "Before you use this") + html_list(all));
}

/// An `error` that is not positive is left out.
std::string number_cell(double value, double error) {
  if (std::isnan(value)) return html_cell("muted", "–");
  if (!(error > 0) || !std::isfinite(value + error)) return html_cell("number", format_number(value, 4));
  // Digits beyond the error's first two are noise.
  const int decimals = std::max(0, 1 - static_cast<int>(std::floor(std::log10(error))));
  const auto rounded = [&](double number, int digits) {
    return decimals > 6 ? format_number(number, digits) : fmt::format("{:.{}f}", number, decimals);
  };
  return html_element("td", "number", rounded(value, 4) + " " + html_text("span", "muted", "± " + rounded(error, 2)));
}

/// A recall is written as the verdict writes it.
std::string measure_cell(const Measure& measure) {
  const double error = measure.standard_error.value_or(0);
  if (!measure.key.ends_with("neighbor_recall")) return number_cell(measure.value, error);
  return html_element(
      "td", "number",
      percent(measure.value) + " " + html_text("span", "muted", error > 0 ? fmt::format("± {:.1f}", 100 * error) : ""));
}

std::string measure_table(const std::vector<Measure>& measures) {
  if (measures.empty()) return "";
  std::string rows;
  for (const Measure& measure : measures) {
    rows += table_row(measure.title, measure_cell(measure) + html_cell("muted", measure.meaning));
  }
  const bool sampled = std::ranges::any_of(measures, [](const Measure& each) { return each.standard_error > 0.0; });
  return html_element("table", "measures", rows) +
         html_text("p", "muted", sampled ? "± is the standard error of a value measured on a sample." : "");
}

std::string fit_summary(const Report& report) {
  std::string text;
  if (report.fitted_rows > 0) text = fmt::format("Fitted on {} distinct rows. ", format_count(report.fitted_rows));
  if (!report.stop_reason.empty()) text += "Why it stopped: " + report.stop_reason;
  return html_text("p", "", text) + measure_table(report.fit);
}

std::string setting_text(const Settings& settings, const std::string& name) {
  const auto found = settings.find(name);
  if (found == settings.end()) return "–";
  // In full, so that it can be typed again.
  return std::visit([](const auto& value) { return fmt::format("{}", value); }, found->second);
}

std::string settings_table(const Report& report) {
  Settings names = report.used;
  names.insert(report.asked.begin(), report.asked.end());
  if (names.empty()) return "";
  std::string rows = html_heading_row({"Option", "Asked for", "Used"});
  for (const auto& [name, value] : names) {
    rows += table_row("--" + name, html_cell("muted", setting_text(report.asked, name)) +
                                       html_cell("", setting_text(report.used, name)));
  }
  return html_element("table", "", rows);
}

std::string stage_table(const Report& report) {
  if (report.stages.empty()) return "";
  double total = 0;
  for (const Report::Stage& stage : report.stages) total += stage.seconds;
  const auto time = [](double seconds) {
    return html_cell("number", fmt::format("{:.{}f} s", seconds, seconds < 10 ? 3 : 1));
  };
  std::string rows;
  for (const auto& [name, seconds] : report.stages) {
    const double share = total > 0 ? 100 * seconds / total : 0;
    const std::string bar = fmt::format(R"(<div class="bar" style="width:{:.1f}%"></div>)", share);
    rows += table_row(name, time(seconds) + html_element("td", "share", bar));
  }
  return html_element("table", "", rows + table_row("Together", time(total) + html_cell("", "")));
}

/// Its first sentence stands out.
std::string verdict_paragraph(const std::string& verdict) {
  if (verdict.empty()) return "";
  const std::size_t end = std::min(verdict.find(". "), verdict.size() - 1) + 1;
  return html_element("p", "verdict", html_text("strong", "", verdict.substr(0, end)) + escaped(verdict.substr(end)));
}

std::string assumptions(const Report& report) {
  if (report.notes.empty()) return "";
  std::size_t letters = 0;
  for (const std::string& warning : report.warnings) letters += warning.size();
  std::vector<std::string> open, folded;
  for (const std::string& note : report.notes) {
    if (note.size() > kMostOpenNoteLetters / 3) {  // a long list of names would push the others off the screen
      folded.push_back(note);
      continue;
    }
    letters += note.size() + 30;  // on average, a note leaves half a line empty
    (letters <= kMostOpenNoteLetters || open.size() < 2 ? open : folded).push_back(note);
  }
  const std::string more = html_text("summary", "", fmt::format("{} more", folded.size())) + html_list(folded);
  return html_text("h2", "", "What was assumed, chosen or repaired") + html_list(open) +
         (folded.empty() ? "" : html_element("details", "", more));
}

enum class TablePart : std::uint8_t { classes, drivers, other };

TablePart part_of(const Table& table) {
  return table.key.starts_with("classes_") ? TablePart::classes
         : table.key == "drivers"          ? TablePart::drivers
                                           : TablePart::other;
}

std::string table_sections(const Report& report, TablePart part) {
  std::string html;
  for (const Table& table : report.tables) html += part_of(table) == part ? table_section(table) : "";
  return html;
}

std::string titles_of_other_tables(const Report& report) {
  std::string titles;
  for (const Table& table : report.tables)
    titles += part_of(table) != TablePart::other ? "" : (titles.empty() ? "" : "; ") + table.title;
  return titles;
}

std::string closing(const RunAccount& account) {
  std::string html =
      html_text("p", "", account.methods) + html_element("div", "sources muted", html_list(account.citations));
  if (!account.command.empty())
    html += html_text("h3", "", "To repeat this run") + html_text("pre", "", account.command);
  return html_section("Methods, for a paper", html);
}

}  // namespace

std::string page_opening(const Report& report, const std::vector<PageFigure>& figures, const std::vector<Fold>& folds) {
  const std::string summary = warnings(report) + verdict_paragraph(report.verdict) + assumptions(report);
  if (figures.empty())
    return html_element("div", "opening", html_element("div", "summary", summary) + html_contents(folds));
  return html_element("div", "opening",
                      html_element("div", "", html_figures("lead", figures) + html_contents(folds)) +
                          html_element("div", "summary", summary));
}

std::string describe_rows(const RunView& run) {
  std::size_t mapped = 0;
  for (std::size_t row = 0; row < run.coordinates.rows(); ++row) mapped += is_mapped(run.coordinates, row);
  constexpr std::array nouns{"row", "pixel", "image", "object"};
  const std::size_t rows = own_rows(run.coordinates.rows(), run.scenes);
  return fmt::format("{}{} {}{}", mapped < rows ? format_count(mapped) + " of " : "", format_count(rows),
                     nouns[static_cast<std::size_t>(run.source.schema().kind)], rows == 1 ? "" : "s");
}

std::string table_section(const Table& table) { return html_section(table.title, table_body(table)); }

std::string table_body(const Table& table) {
  std::vector<std::string> titles = table.columns;
  titles.insert(titles.begin(), "");
  std::string rows = html_heading_row(titles);
  for (std::size_t row = 0; row < std::min(table.rows.size(), table.values.rows()); ++row) {
    std::string cells;
    for (std::size_t column = 0; column < table.values.cols(); ++column) {
      cells += number_cell(table.values[row][column], table.errors.empty() ? 0 : table.errors[row][column]);
    }
    rows += table_row(table.rows[row], cells);
  }
  return html_text("p", "muted", table.caption) + html_element("div", "wide", html_element("table", "", rows));
}

std::string report_page(const RunView& run, const ReportFigures& figures) {
  const Report& report = run.report;
  std::vector<PageFigure> lead = figures.map, scene = figures.scene, images = figures.images;
  if (std::vector<PageFigure>& beside = scene.empty() ? images : scene; !beside.empty()) {
    lead.push_back(beside.front());
    beside.erase(beside.begin());
  }
  const std::vector<Fold> folds = {
      {"Your classes", "Where they lie, and how well the map tells them apart",
       html_figures("pairs", figures.labels) + table_sections(report, TablePart::classes)},
      {"The columns that drive the map", "Which of them it shows, and where each is high",
       html_figures("stack", figures.drivers) + table_sections(report, TablePart::drivers)},
      places_section(run, figures.novelty),
      {"On the ground", "Other views of it", html_figures("pairs", scene)},
      {"The images", "Those that their neighbours rebuild worst", html_figures("stack", images)},
      {"How far to trust the map", "Every score, and what it means", measure_table(report.quality)},
      {"Where the map is wrong", "What it tears apart, and what it crowds together",
       html_figures("pairs", figures.row_values)},
      {"Tables", titles_of_other_tables(report), table_sections(report, TablePart::other)},
      {"Charts", "The preparation, the fit and the scores", html_figures("pairs", figures.charts)},
      {"The fit", "Why it stopped, its settings and its time",
       fit_summary(report) +
           html_element("div", "pairs",
                        html_section("Settings", settings_table(report)) + html_section("Time", stage_table(report)))}};
  const std::string html =
      heading(run) + page_opening(report, lead, folds) + html_folds(folds) + (run.account ? closing(*run.account) : "");
  return html_page(run.title + " · Lowland", html);
}

}  // namespace lowland::figures
