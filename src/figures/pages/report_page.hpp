#pragma once

// The report page of a run.

#include <string>
#include <vector>

#include "figures/pages/html.hpp"
#include "figures/run_figures.hpp"

namespace lowland::figures {

/// By the part of the page that they go in. The first of `scene`, or else of `images`, stands beside the map.
struct ReportFigures {
  std::vector<PageFigure> map, scene, images, labels, drivers, novelty, row_values, charts;
};

/// Such as "5,348 of 7,138 pixels".
std::string describe_rows(const RunView& run);

/// Its caption and its figures, without or with its title.
std::string table_body(const Table& table);
std::string table_section(const Table& table);

/// The first screen of a page: the figures with the contents below them, and beside those what the report says.
std::string page_opening(const Report& report, const std::vector<PageFigure>& figures, const std::vector<Fold>& folds);

std::string report_page(const RunView& run, const ReportFigures& figures);

}  // namespace lowland::figures
