#pragma once

// The parts of an offline page. Arguments called `text`, `title` or `caption` are escaped; `html` is not.

#include <string>
#include <string_view>
#include <vector>

namespace lowland::figures {

/// An image that is embedded in a page.
struct PageFigure {
  std::string url;  ///< From `data_url`.
  std::string title;
  std::string caption;
  double width = 0;  ///< The most that it is enlarged to, in CSS pixels.
};

/// A part of a page that is folded away until it is asked for.
struct Fold {
  std::string title;
  std::string gist;  ///< A few words that stand beside the title.
  std::string html;
};

/// A whole document with its styles. It runs no script and loads nothing.
std::string html_page(std::string_view title, std::string_view html);

std::string html_element(std::string_view tag, std::string_view css_class, std::string_view html);
std::string html_cell(std::string_view css_class, std::string_view text);
std::string html_heading_row(const std::vector<std::string>& titles);

/// These give nothing for empty content, so that a page has no empty parts.
std::string html_text(std::string_view tag, std::string_view css_class, std::string_view text);
std::string html_section(std::string_view title, std::string_view html);
std::string html_list(const std::vector<std::string>& texts);
std::string html_figures(std::string_view css_class, const std::vector<PageFigure>& figures);
/// Links to the folds that `html_folds` writes.
std::string html_contents(const std::vector<Fold>& folds);
std::string html_folds(const std::vector<Fold>& folds);

}  // namespace lowland::figures
