#pragma once

#include "model/control_points.hpp"
#include "server/state/classing.hpp"
#include "server/state/job.hpp"
#include "server/state/minima_store.hpp"
#include "server/state/selections.hpp"

// The state of a running explorer.
namespace lowland::server {

/// One run being explored: its current map, and every way to change that. Several threads may use it at once.
class Session {
 public:
  explicit Session(const ExploreOptions& options);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// Cancels all work, that of waiting requests too.
  void close();

  SharedView view() const;
  /// The map that the run was opened with.
  const View& own_view() const { return *own_; }
  /// The map of the whole input, then each drill-down into the one before. The current map is one of them.
  std::vector<SharedView> trail() const;
  void go_to(std::size_t level);

  /// What the page has asked the server to remember for it: its selection as a mask, and its view as JSON.
  std::string page_selection(std::size_t rows) const;
  std::string page_view() const;
  void keep_page_selection(std::string mask);
  void keep_page_view(std::string json);

  const RunFolder& folder() const { return *folder_; }
  /// About the folder, whichever map is shown.
  std::vector<std::string> warnings() const;
  Selections& selections() { return *selections_; }
  Classing& classing() const { return *classing_; }
  Job& job() { return job_; }
  /// For work done while a request waits.
  Control control() const { return {threads_, {}, &closing_}; }

  /// The coordinates under these control points. They become the current map unless they are `live`.
  Matrix move_controls(const ControlPoints& controls, bool live);
  void revert();

  void start_fit(const std::string& method, const Settings& settings);
  /// Fits the rows of `part` alone, with their own preparation, as the next step of the trail.
  void start_drill(View::Part part);
  /// A generation from the inverses of `positions` or, with none, of `starts` positions around the best minima.
  void start_search(Matrix positions, std::size_t starts, const Settings& inverse);
  void start_save();
  /// For work that leaves the map as it is.
  void start_job(std::string kind, Job::Work work);

 private:
  void open(const ExploreOptions& options);
  void warm_up() const;
  /// In the place of the current map or, if `deeper`, after it.
  void show(View view, bool deeper = false);
  std::string run_generation(const View& now, const DoubleMatrix& points);
  Matrix move_search_controls(const View& now, const ControlPoints& controls, bool live);

  int threads_;
  std::unique_ptr<RunFolder> folder_;
  std::unique_ptr<MinimaStore> search_;
  std::unique_ptr<Selections> selections_;
  std::unique_ptr<Classing> classing_;
  std::vector<std::string> warnings_;
  SharedView own_;

  mutable std::mutex showing_;
  std::vector<SharedView> trail_;
  std::size_t level_ = 0;
  std::string page_selection_;
  std::string page_view_ = "{}";
  std::mutex changing_;  // held by whatever changes the map or starts a job that will
  std::unique_ptr<ControlDrag> drag_;

  std::atomic<bool> closing_ = false;
  std::thread warming_;
  Job job_;  // last, so that its work ends before what that uses
};

/// The rows that positions on a view's map stand for.
Inversion invert(const View& view, const Matrix& positions, const Settings& settings, const Control& control);

}  // namespace lowland::server
