#include "server/sharing/share.hpp"

#include <fmt/core.h>

#include "figures/canvas/text.hpp"
#include "io/base/text_file.hpp"
#include "server/bundle.hpp"
#include "server/description.hpp"
#include "server/layers.hpp"
#include "server/novelty.hpp"
#include "server/pictures.hpp"
#include "server/sharing/inverse_grid.hpp"
#include "server/state/mask.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kMostSharedValues = 8'000'000;
/// Browsers cannot hold a string of much more than 500 million characters.
constexpr std::size_t kMostSharedBytes = 400'000'000;

/// Answers by their routes. They are in base 64, so no text of the user's can end the element that holds them.
class SharedAnswers {
 public:
  void add(std::string_view route, std::string_view bytes) {
    const std::string url = figures::data_url("", bytes);
    text_ += fmt::format("{}\"{}\":\"{}\"", text_.empty() ? "" : ",", route,
                         std::string_view(url).substr(url.find(',') + 1));
    if (text_.size() > kMostSharedBytes)
      throw Refusal(Status::too_large, "this run is too large for one page; share its report.html, or map fewer rows");
  }

  std::string element() const {
    return R"(<script type="application/json" id="lowland-share">{)" + text_ + "}</script>";
  }

 private:
  std::string text_;
};

/// Without what needs a server, and without the messages that name this machine's files.
Json shared_description(const Session& session, const View& view, bool with_figure) {
  Json run = describe_run(session, view);
  for (Json& ability : run["can"]) ability = false;
  run["controls"] = nullptr;
  run["warnings"] = view.report.warnings;
  run["figures"] = with_figure ? Json::array({"map.png"}) : Json::array();
  if (!view.data->problem().empty()) run["input_problem"] = "Only the rows that were fitted have values.";
  return run;
}

void add_values(SharedAnswers& answers, const View& view) {
  const RowSource& source = view.data->quick_rows();
  std::vector<std::size_t> rows(view.rows());
  std::iota(rows.begin(), rows.end(), 0);
  if (!view.part.mask.empty()) rows = rows_in_mask(view.part.mask, view.rows());
  if (!view.data->problem().empty()) rows = sample_of(view.model).input_rows;
  rows = thinned(rows, kMostSharedValues / source.columns());
  DoubleMatrix values(rows.size(), source.columns());
  for (std::size_t i = 0; i < rows.size(); ++i) source.read(rows[i], 1, values[i]);
  answers.add("values", bytes_of(convert<float>(values)));
  answers.add("value-rows", bytes_of(std::vector<std::uint32_t>(rows.begin(), rows.end())));
}

void add_classes(SharedAnswers& answers, const Classing& classing, const View& view) {
  if (const std::shared_ptr<const Groups> groups = classing.known_groups(view)) {
    answers.add("api/groups", json_reply(describe_groups(*groups)).body);
    answers.add("api/groups/rows", bytes_of(groups->of_rows));
  }
  if (const std::shared_ptr<const LearntClasses> classes = classing.learnt()) {
    answers.add("api/classes", json_reply(describe_learnt(*classes)).body);
    answers.add("api/classes/rows", bytes_of(classes->map.labels.classes));
    answers.add("api/classes/confidence", bytes_of(classes->map.confidence));
  }
  answers.add("api/novel", json_reply(novel_places(view)).body);
}

SharedAnswers answers_to_share(Session& session, const View& view) {
  SharedAnswers answers;
  const bool with_figure = view.source == View::Source::run && session.folder().has("map.png");
  answers.add("api/run", json_reply(shared_description(session, view, with_figure)).body);
  if (with_figure) answers.add("api/figures/map.png", io::read_text(session.folder().file("map.png")));
  answers.add("api/coordinates", bytes_of(view.coordinates));
  answers.add("api/names", json_reply(view.data->input().row_names).body);
  for (const Layer& layer : layers_of(view)) answers.add("api/layers/" + layer.key, layer.bytes(view));
  const std::vector<Selection> selections = session.selections().all(view.rows());
  answers.add("api/selections", json_reply(describe_selections(selections, view.rows())).body);
  for (const Selection& selection : selections)
    answers.add(fmt::format("api/selections/{}", selection.id), selection.mask);
  for (std::size_t page = 0; page < thumbnail_pages(*view.data); ++page)
    answers.add(fmt::format("api/thumbnails/{}", page), figures::encode_png(thumbnail_page(*view.data, page)));
  if (view.data->has_values()) add_values(answers, view);
  if (view.has_inverse()) answers.add("api/inverse/grid", inverse_grid(view, session.control()));
  add_classes(answers, session.classing(), view);
  answers.add("api/view", session.page_view());
  answers.add("api/selection", session.page_selection(view.rows()));
  answers.add("api/sites/places", place_bytes(view.data->input().sites));
  answers.add("api/sites/depths", depth_bytes(view.data->input().sites));
  return answers;
}

/// Either of these in a script's strings would change where its element ends.
std::string inline_script() {
  std::string script(page_script());
  for (const std::string_view mark : {"</script", "<!--"}) {
    for (std::size_t at = script.find(mark); at != std::string::npos; at = script.find(mark, at))
      script.replace(at, 1, "\\x3c");
  }
  return "<script>" + script + "</script>";
}

/// Replaces the markup that holds `mark`, from the "<" at or before it to the first `end` after that.
void replace_markup(std::string& html, std::string_view mark, std::string_view end, const std::string& replacement) {
  const std::size_t at = html.rfind(mark);
  if (at == std::string::npos) throw Error(fmt::format("the page was built without {}", mark));
  const std::size_t first = html.rfind('<', at);
  html.replace(first, html.find(end, at) + end.size() - first, replacement);
}

}  // namespace

std::string shared_page(Session& session, const View& view) {
  constexpr std::string_view kOffline =
      R"(<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; )"
      R"(style-src 'unsafe-inline'; img-src data: blob:; connect-src data: blob:">)";
  std::string html(page_html());
  replace_markup(html, R"(src="app.js")", "</script>", "");
  replace_markup(html, R"(href="app.css")", ">", fmt::format("{}<style>{}</style>", kOffline, page_styles()));
  replace_markup(html, "</body", ">", answers_to_share(session, view).element() + inline_script() + "</body>");
  return html;
}

}  // namespace lowland::server
