#include "figures/pages/html.hpp"

#include <fmt/format.h>

#include "figures/canvas/text.hpp"

namespace lowland::figures {
namespace {

constexpr std::string_view kStyle = R"css(
:root { --ink: #1d2733; --muted: #5b6673; --rule: #e1e5ea; --accent: #0072b2; color-scheme: light }
* { box-sizing: border-box }
body { margin: 0; background: #fff; color: var(--ink); overflow-wrap: anywhere;
  font: 16px/1.55 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif }
main { max-width: 1400px; margin: 0 auto; padding: 20px 28px 48px }
h1 { font-size: 26px; line-height: 1.2; margin: 2px 0 4px }
h2 { font-size: 20px; margin: 44px 0 14px; padding-top: 18px; border-top: 1px solid var(--rule) }
h3 { font-size: 16px; margin: 0 0 6px }
p, li { max-width: 80ch }
ul { margin: 0; padding-left: 20px }
li + li { margin-top: 6px }
.brand { margin: 0; color: var(--accent); font-size: 13px; font-weight: 600; letter-spacing: .08em;
  text-transform: uppercase }
.facts, .muted, figcaption, footer { color: var(--muted) }
.facts { margin: 0 }
.verdict { font-size: 18px; margin: 20px 0 }
.warnings { margin: 0 0 14px; padding: 10px 14px; background: #fff5e5; border-left: 4px solid #d55e00 }
figure { margin: 0; break-inside: avoid }
img { display: block; width: 100%; height: auto; max-height: 92vh; object-fit: contain; object-position: left }
figcaption { font-size: 14px; margin-top: 6px; max-width: 90ch }
.stack, .pairs { display: grid; gap: 28px 36px }
.pairs { grid-template-columns: repeat(auto-fill, minmax(min(400px, 100%), 1fr)) }
.pairs img { max-height: 560px }
table { width: 100%; border-collapse: collapse; font-size: 15px }
th, td { padding: 8px 20px 8px 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: baseline }
tr:last-child > * { border-bottom: 0 }
th { font-weight: 600; overflow-wrap: break-word }
th.muted { font-size: 13px }
.number { font-variant-numeric: tabular-nums; white-space: nowrap }
.measures th { width: 27% }
.measures .number { width: 17% }
.wide { overflow-x: auto }
.share { width: 35% }
.bar { height: 8px; min-width: 1px; background: var(--accent); border-radius: 2px }
.small { display: grid; gap: 20px 28px; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)) }
.opening { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 460px); gap: 16px 32px; margin: 14px 0 22px }
.lead { display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, 1fr); gap: 20px }
.lead img { max-height: max(340px, 100vh - 250px); object-position: left top }
.summary { font-size: 14px; line-height: 1.45 }
.summary .verdict { font-size: 14px; margin: 0 0 14px }
.verdict strong { display: block; font-size: 16px; margin-bottom: 4px }
.summary li + li { margin-top: 3px }
.summary h2, .summary h3, nav h2 { font-size: 14px; margin: 0 0 4px; padding: 0; border: 0 }
.summary details { border: 0 }
.summary summary { padding: 4px 0; color: var(--accent) }
nav { margin-top: 16px; font-size: 14px }
a { color: var(--accent) }
nav a { display: inline-block; margin-right: 14px }
details { border-top: 1px solid var(--rule) }
summary { padding: 9px 0; cursor: pointer }
summary h2 { display: inline; font-size: 17px; margin: 0 12px 0 4px; padding: 0; border: 0 }
details > div { display: grid; grid-template-columns: minmax(0, 1fr); gap: 20px; padding: 6px 0 32px;
  scroll-margin-top: 56px }
details p { margin: 0 }
details section h2 { font-size: 16px; margin: 0 0 6px; padding: 0; border: 0 }
details + section h2 { margin-top: 0 }
pre { padding: 10px 14px; background: #f5f6f8; white-space: pre-wrap; font-size: 14px; user-select: all }
.sources { font-size: 14px; margin-bottom: 18px }
@media print { details::details-content { content-visibility: visible } }
@media (max-width: 1100px) { .opening { grid-template-columns: minmax(0, 1fr) } }
footer { margin-top: 44px; font-size: 13px }
@media (max-width: 600px) {
  main { padding: 16px }
  .lead { grid-auto-flow: row }
  .measures tr { display: flex; flex-wrap: wrap; justify-content: space-between; padding: 8px 0 }
  .measures th, .measures td, .measures .number { width: auto; padding: 0; border: 0 }
  .measures td.muted { width: 100% }
}
)css";

std::string html_figure(const PageFigure& figure) {
  const std::string image = fmt::format(R"(<img style="max-width:{:.0f}px" alt="{}" src="{}">)", figure.width,
                                        escaped(figure.title), figure.url);
  return html_element("figure", "", image + html_text("figcaption", "", figure.caption));
}

}  // namespace

std::string html_page(std::string_view title, std::string_view html) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{}</title>
<style>{}</style>
</head>
<body>
<main>
{}<footer>Made by Lowland {}</footer>
</main>
</body>
</html>
)",
                     escaped(title), kStyle, html, LOWLAND_VERSION);
}

std::string html_element(std::string_view tag, std::string_view css_class, std::string_view html) {
  const std::string attribute = css_class.empty() ? "" : fmt::format(R"( class="{}")", css_class);
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, attribute, html);
}

std::string html_cell(std::string_view css_class, std::string_view text) {
  return html_element("td", css_class, escaped(text));
}

std::string html_heading_row(const std::vector<std::string>& titles) {
  std::string cells;
  for (const std::string& title : titles) cells += html_element("th", "muted", escaped(title));
  return html_element("tr", "", cells);
}

std::string html_text(std::string_view tag, std::string_view css_class, std::string_view text) {
  return text.empty() ? "" : html_element(tag, css_class, escaped(text));
}

std::string html_section(std::string_view title, std::string_view html) {
  return html.empty() ? "" : html_element("section", "", html_text("h2", "", title).append(html));
}

std::string html_list(const std::vector<std::string>& texts) {
  std::string items;
  for (const std::string& text : texts) items += html_text("li", "", text);
  return items.empty() ? "" : html_element("ul", "", items);
}

std::string html_figures(std::string_view css_class, const std::vector<PageFigure>& figures) {
  std::string all;
  for (const PageFigure& figure : figures) all += html_figure(figure);
  return all.empty() ? "" : html_element("div", css_class, all);
}

std::string html_contents(const std::vector<Fold>& folds) {
  std::string links;
  for (std::size_t i = 0; i < folds.size(); ++i) {
    if (!folds[i].html.empty()) links += fmt::format("<a href=\"#part-{}\">{}</a>\n", i + 1, escaped(folds[i].title));
  }
  return links.empty() ? "" : html_element("nav", "", html_text("h2", "", "Contents") + links);
}

std::string html_folds(const std::vector<Fold>& folds) {
  std::string all;
  for (std::size_t i = 0; i < folds.size(); ++i) {
    const auto& [title, gist, html] = folds[i];
    if (html.empty()) continue;
    // A browser opens a fold when a link leads inside it.
    all += html_element("details", "",
                        html_element("summary", "", html_text("h2", "", title) + html_text("span", "muted", gist)) +
                            fmt::format("<div id=\"part-{}\">{}</div>", i + 1, html));
  }
  return all;
}

}  // namespace lowland::figures
