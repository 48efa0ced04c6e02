#include "server/session.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "io/staged_folder.hpp"
#include "pipeline/input_rows.hpp"
#include "pipeline/inverter.hpp"
#include "runs/reading.hpp"
#include "runs/run_writer.hpp"
#include "search/search_model.hpp"
#include "server/open_run.hpp"

namespace lowland::server {
namespace {

std::string subject_of_run(const View& view) {
  const auto [height, width] = view.data->rows().grid();
  return width > 0 ? fmt::format("{} x {} pixels", height, width) : fmt::format("{} rows", view.rows());
}

void require_input(const View& view) {
  if (view.search) throw Refusal(Status::conflict, "a search keeps its own map, which is saved at every change");
  if (!view.data->problem().empty()) throw Refusal(Status::conflict, view.data->problem());
}

/// The map of every row that `before` has a place for.
Matrix place_again(const View& before, const Model& model, const Control& control) {
  const FitSample& sample = model.data().sample;
  Matrix coordinates = spread_over_input(sample, model.data().coordinates());
  const auto is_unplaced = [&](std::size_t row) {
    return std::isnan(coordinates[row][0]) && !std::isnan(before.coordinates[row][0]);
  };
  std::optional<Matrix> placed;
  for (std::size_t row = 0; row < coordinates.rows(); ++row) {
    if (!is_unplaced(row)) continue;
    if (!placed) placed = model.apply(before.data->quick_rows(), {}, control);
    std::ranges::copy(placed->row(row), coordinates[row]);
  }
  return coordinates;
}

/// A map that was moved by hand has no report yet, so it is fitted once more from its control points.
Embedding embedding_to_save(const View& view, const Control& control) {
  if (view.source == View::Source::fit) return {view.coordinates, view.model, view.report};
  Settings settings = view.report.asked;
  settings.erase("method");
  settings.erase("control-points");
  Embedding embedding = fit_lamp(view.data->rows(), view.controls, settings, view.data->input().labels, control);
  runs::add_reading_notes(view.data->input(), embedding.report);
  return embedding;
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
  closing_ = true;
  warming_.join();
}

void Session::open(const ExploreOptions& options) {
  const RunFolder& folder = folder_.emplace(options.run);
  if (folder.is_search()) {
    show(search_.emplace(folder, options, job_.cancel_flag()).open(warnings_));
  } else if (!options.objective.empty() || !options.objective_settings.empty()) {
    throw InputError(
        "an objective needs the folder of a search; make one from known minima with `lowland search --from TABLE "
        "--rounds 0`");
  } else {
    show(open_run(folder, options.inputs, warnings_));
  }
  own_ = view_;
  selections_.emplace(folder, search_ ? search_->subject() : subject_of_run(*own_));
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
  return view_;
}

void Session::show(View view) {
  SharedView shared = std::make_shared<View>(std::move(view));
  const std::scoped_lock lock(showing_);
  view_.swap(shared);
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
  if (now->model.method() != "lamp") throw Refusal(Status::conflict, "only lamp has control points; re-fit with it");
  if (live) {
    if (!drag_ || drag_->rows() != controls.rows) drag_.emplace(now->model, now->data->rows(), controls);
    return drag_->follow(controls.positions);
  }
  const Model model = with_controls(now->model, now->data->rows(), controls);
  View next{now->data, model, place_again(*now, model, control()), Report{}, controls, {}, View::Source::controls};
  next.report.asked = now->report.asked;
  Matrix coordinates = next.coordinates;
  show(std::move(next));
  return coordinates;
}

Matrix Session::move_search_controls(const View& now, const ControlPoints& controls, bool live) {
  Search search = *now.search;
  search.set_controls(controls.rows, controls.positions);
  Matrix coordinates = positions_of(search.minima());
  if (live) return coordinates;
  search_->save(search);
  show(search_->view_of(std::move(search)));
  return coordinates;
}

void Session::revert() {
  const std::scoped_lock lock(changing_, showing_);
  job_.require_idle();
  drag_.reset();
  if (!search_) view_ = own_;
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
  job_.start("fit", [this, data = now->data, method, settings](const Control& control) {
    auto [coordinates, model, report] = fit(data->rows(), method, settings, data->input().labels, control);
    runs::add_reading_notes(data->input(), report);
    report_progress("finishing", 1);
    show({data, model, std::move(coordinates), std::move(report), control_points_of(model), {}, View::Source::fit});
    return "";
  });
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
  job_.start("search", [this, now, points = std::move(points)](const Control&) {
    Search search = *now->search;
    report_progress("descending", 0);
    search.descend_from(points);
    if (search.minima().size() == now->rows())
      throw Error("none of the starts could be evaluated: " + search.efforts().back().first_failure);
    search.promote_best(Search::kPromoted);
    search_->save(search);
    show(search_->view_of(std::move(search)));
    return "";
  });
}

void Session::start_save() {
  const std::scoped_lock lock(changing_);
  job_.require_idle();
  const SharedView now = view();
  require_input(*now);
  if (now->source == View::Source::run)
    throw Refusal(Status::conflict, "this is the run's own map; re-fit it or move a control point first");
  job_.start("save", [now, target = folder_->new_run(now->model.method())](const Control& control) {
    io::StagedFolder staged(target, false, {});
    Embedding embedding = embedding_to_save(*now, control);
    runs::write_run(staged.path(), now->data->input(), now->data->origin(), embedding, true);
    report_progress("writing", 1);
    staged.commit();
    return target.string();
  });
}

}  // namespace lowland::server
