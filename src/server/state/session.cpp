#include "server/state/session.hpp"

#include <fmt/core.h>

#include <future>

#include "core/parallel.hpp"
#include "minima/minima_model.hpp"
#include "model/questions.hpp"
#include "pipeline/method_table.hpp"
#include "server/state/open_run.hpp"
#include "server/state/refit.hpp"

namespace lowland::server {
namespace {

/// Rows × columns × control points that are placed afresh, in a few seconds, when a control point is let go.
constexpr double kMostPlacingWork = 1e10;
constexpr std::size_t kLeastDrillRows = 10;

std::string subject_of_run(const View& view) {
  const auto [height, width] = view.data->rows().grid();
  return width > 0 ? fmt::format("{} x {} pixels", height, width) : fmt::format("{} rows", view.rows());
}

void require_input(const View& view) {
  if (view.search) throw Refusal(Status::conflict, "a search keeps its own map, which is saved at every change");
  if (!view.data->problem().empty()) throw Refusal(Status::conflict, view.data->problem());
}

/// Places the rows that have a place in `before` and none in `after`.
void place_the_rest(const View& before, View& after, const Control& control) {
  std::optional<Matrix> placed;
  for (std::size_t row = 0; row < after.rows(); ++row) {
    if (!std::isnan(after.coordinates[row][0]) || std::isnan(before.coordinates[row][0])) continue;
    if (!placed) placed = after.model.apply(after.data->quick_rows(), {}, control);
    std::ranges::copy(placed->row(row), after.coordinates[row]);
  }
}

}  // namespace

Inversion invert(const View& view, const Matrix& positions, const Settings& settings, const Control& control) {
  return view.search ? invert_within_bounds(*view.search, view.model, positions, settings)
                     : view.model.invert(positions, settings, control);
}

Session::Session(const ExploreOptions& options) : threads_(options.threads), job_(options.threads) {
  try {
    const ControlScope scope(control());
    open(options);
  } catch (const Json::exception& error) {
    throw InputError(
        fmt::format("{} is damaged ({}); make the run again", (options.run / "report.json").string(), error.what()));
  }
  warming_ = std::thread([this] { warm_up(); });
}

Session::~Session() {
  close();
  warming_.join();
}

void Session::close() {
  closing_ = true;
  job_.cancel();
}

void Session::open(const ExploreOptions& options) {
  folder_ = std::make_unique<RunFolder>(options.run);
  const RunFolder& folder = *folder_;
  if (folder.is_search()) {
    search_ = std::make_unique<MinimaStore>(folder, options, job_.cancel_flag());
    show(search_->open(warnings_));
  } else if (!options.objective.empty() || !options.objective_settings.empty()) {
    throw InputError(
        "an objective needs the folder of a search; make one from known minima with `lowland search --from TABLE "
        "--rounds 0`");
  } else {
    show(open_run(folder, options.inputs, warnings_));
  }
  own_ = view();
  selections_ = std::make_unique<Selections>(folder, search_ ? search_->subject() : subject_of_run(*own_));
  classing_ = std::make_unique<Classing>(own_, open_library(options.library, *own_, warnings_));
}

/// Reads the rows and builds the inverse's indexes while the page loads, so that the first click need not wait.
void Session::warm_up() const {
  try {
    const ControlScope scope(control());
    own_->data->quick_rows();
    if (own_->has_inverse()) invert(*own_, Matrix(1, own_->model.dims()), {}, control());
  } catch (const std::exception&) {
    return;  // the request that needs either meets the same failure, and reports it
  }
}

SharedView Session::view() const {
  const std::scoped_lock lock(showing_);
  return trail_[level_];
}

std::vector<SharedView> Session::trail() const {
  const std::scoped_lock lock(showing_);
  return trail_;
}

void Session::show(View view, bool deeper) {
  SharedView shared = std::make_shared<View>(std::move(view));
  const std::scoped_lock lock(showing_);
  if (deeper) ++level_;
  if (deeper || trail_.empty()) trail_.resize(level_ + 1);
  trail_[level_].swap(shared);
}

void Session::go_to(std::size_t level) {
  const std::scoped_lock lock(changing_, showing_);
  job_.require_idle();
  if (level >= trail_.size()) throw Refusal(Status::not_found, "there is no such step of the trail");
  drag_.reset();
  level_ = level;
}

std::string Session::page_selection(std::size_t rows) const {
  const std::scoped_lock lock(showing_);
  std::string mask = page_selection_;
  mask.resize(mask_size(rows));
  return mask;
}

std::string Session::page_view() const {
  const std::scoped_lock lock(showing_);
  return page_view_;
}

void Session::keep_page_selection(std::string mask) {
  const std::scoped_lock lock(showing_);
  page_selection_ = std::move(mask);
}

void Session::keep_page_view(std::string json) {
  const std::scoped_lock lock(showing_);
  page_view_ = std::move(json);
}

std::vector<std::string> Session::warnings() const {
  std::vector<std::string> all = warnings_;
  if (std::string problem = selections_->problem(); !problem.empty()) all.push_back(std::move(problem));
  return all;
}

Matrix Session::move_controls(const ControlPoints& controls, bool live) {
  const std::scoped_lock lock(changing_);
  job_.require_idle();
  const SharedView now = view();
  if (now->search) return move_search_controls(*now, controls, live);
  if (!method_traits(now->model.method()).has_control_points)
    throw Refusal(Status::conflict, "only lamp has control points; re-fit with it");
  const auto values = static_cast<double>(now->rows() * now->data->schema().columns);
  const bool afresh = !live && values * static_cast<double>(controls.rows.size()) <= kMostPlacingWork;
  if (!afresh) {
    if (drag_ && drag_->rows() != controls.rows) drag_.reset();
    if (!drag_) drag_ = std::make_unique<ControlDrag>(now->model, now->data->rows(), controls);
    Matrix followed = drag_->follow(controls.positions);
    if (live) return followed;
  }
  const Model model = afresh ? with_controls(now->model, now->data->rows(), controls) : drag_->model();
  const FitSample& sample = sample_of(model);
  View next{now->data,
            model,
            spread_over_input(sample, fitted_coordinates(model)),
            Report{},
            controls,
            {},
            View::Source::controls,
            now->part};
  if (afresh) place_the_rest(*now, next, control());
  next.report.asked = now->report.asked;
  if (now->source == View::Source::controls) next.report.warnings = now->report.warnings;
  if (next.mapped_rows() < now->mapped_rows()) {
    next.report.warnings = {fmt::format("Only the {} fitted rows follow the control points here. A saved run has all.",
                                        sample.input_rows.size())};
  }
  Matrix coordinates = next.coordinates;
  show(std::move(next));
  return coordinates;
}

Matrix Session::move_search_controls(const View& now, const ControlPoints& controls, bool live) {
  const auto move = [&](MinimaSearch& search) { search.set_controls(controls.rows, controls.positions); };
  MinimaSearch search = *now.search;
  move(search);
  if (!live) search = search_->change(*now.search, move);
  Matrix coordinates = positions_of(search.minima());
  coordinates.resize_rows(now.rows());
  if (!live) show(search_->view_of(std::move(search)));
  return coordinates;
}

void Session::revert() {
  const std::scoped_lock lock(changing_, showing_);
  job_.require_idle();
  drag_.reset();
  if (search_) return;
  trail_ = {own_};
  level_ = 0;
}

void Session::start_fit(const std::string& method, const Settings& settings) {
  const std::scoped_lock lock(changing_);
  const SharedView now = view();
  require_input(*now);
  if (method != "auto") {
    const auto info = std::ranges::find(methods(), method, &MethodInfo::name);
    if (info == methods().end()) throw InputError(fmt::format("there is no method \"{}\"", method));
    Options(*info, settings);  // a bad setting fails the request, and not the job
  }
  drag_.reset();
  job_.start("fit", [this, now, method, settings](const Control& control) {
    show(fitted_view(*now, method, settings, control));
    return "";
  });
}

void Session::start_drill(View::Part part) {
  const std::scoped_lock lock(changing_);
  const SharedView now = view();
  require_input(*now);
  if (!now->has_inverse()) throw Refusal(Status::conflict, "a part of a map of distances cannot be fitted alone");
  std::vector<std::size_t> rows = rows_in_mask(part.mask, now->rows());
  std::erase_if(rows, [&](std::size_t row) { return std::isnan(now->coordinates[row][0]); });
  if (rows.size() < kLeastDrillRows)
    throw InputError(fmt::format("select at least {} rows of the map to drill into", kLeastDrillRows));
  std::ranges::fill(part.mask, '\0');
  for (const std::size_t row : rows) add_to_mask(part.mask, row);
  drag_.reset();
  job_.start("drill", [this, now, part = std::move(part)](const Control& control) {
    show(drilled_view(*now, part, control), true);
    return "";
  });
}

/// Descents that have ended are kept, whatever becomes of the others.
std::string Session::run_generation(const View& now, const DoubleMatrix& points) {
  Descents found;
  std::vector<Minimum> ended;
  std::exception_ptr trouble;
  try {
    report_progress("descending", 0);
    found = now.search->descents_from(points, [&](const Minimum& minimum) { ended.push_back(minimum); });
  } catch (...) {
    if (ended.empty()) throw;
    trouble = std::current_exception();
    found = {ended, {.starts = ended.size()}};
  }
  if (found.minima.empty()) throw Error("none of the starts could be evaluated: " + found.effort.first_failure);
  // On a thread that no request to cancel reaches.
  std::async(std::launch::async, [&] {
    const ControlScope scope({threads_, {}, nullptr});
    show(search_->view_of(search_->change(*now.search, [&](MinimaSearch& search) {
      search.add_generation(std::move(found));
      search.promote_best(MinimaSearch::kPromoted);
    })));
  }).get();
  if (trouble) std::rethrow_exception(trouble);
  return "";
}

void Session::start_search(Matrix positions, std::size_t starts, const Settings& inverse) {
  const std::scoped_lock lock(changing_);
  job_.require_idle();
  const SharedView now = view();
  if (!now->search || !now->search->objective().evaluate) {
    throw Refusal(Status::conflict,
                  "there is no objective; start `lowland explore` on the folder of a search, with its program");
  }
  if (positions.empty()) positions = now->search->positions_around_best(starts);
  if (positions.empty()) throw InputError("a generation needs at least one start");
  DoubleMatrix points = invert(*now, positions, inverse, control()).rows;
  search_->require_writable();
  job_.start("search",
             [this, now, points = std::move(points)](const Control&) { return run_generation(*now, points); });
}

void Session::start_job(std::string kind, Job::Work work) {
  const std::scoped_lock lock(changing_);
  job_.start(std::move(kind), std::move(work));
}

void Session::start_save() {
  const std::scoped_lock lock(changing_);
  job_.require_idle();
  const SharedView now = view();
  require_input(*now);
  if (now->source == View::Source::run)
    throw Refusal(Status::conflict, "this is the run's own map; re-fit it or move a control point first");
  job_.start("save", [now, target = folder_->new_run(now->model.method())](const Control& control) {
    save_view(*now, target, control);
    return target.string();
  });
}

}  // namespace lowland::server
