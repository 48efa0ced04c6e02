#pragma once

// The input of a run, as the explorer reads it.

#include <atomic>
#include <mutex>

#include "figures/album.hpp"
#include "io/input.hpp"
#include "pipeline/report_json.hpp"
#include "server/state/carried.hpp"

namespace lowland::server {

/// The rows behind a map, with their names and labels. Several threads may use it at once.
class Dataset {
 public:
  /// With a `problem`, `input` is only what the run itself holds of it.
  Dataset(io::Input input, Origin origin, std::string title, std::string problem = {});

  const io::Input& input() const { return input_; }
  const Origin& origin() const { return origin_; }
  const std::string& title() const { return title_; }
  /// Why the input cannot be read, for the user; empty if it can.
  const std::string& problem() const { return problem_; }

  const RowSource& rows() const { return *input_.source; }
  const Schema& schema() const { return rows().schema(); }
  /// Whether a row is a list of values that a user would read: a spectrum or a record.
  bool has_values() const { return schema().kind == Kind::scene || schema().kind == Kind::table; }

  /// Whether `quick_rows` are in memory, or so few that they can be in a moment.
  bool is_at_hand() const;
  /// For passes over many rows: a copy in memory, made at the first call. A large one has single precision.
  const RowSource& quick_rows() const;

  const std::vector<CarriedColumn>& carried() const { return carried_; }
  /// The bands of a scene that are shown as red, green and blue at first.
  const std::vector<std::size_t>& usual_bands() const { return usual_bands_; }

  bool has_pictures() const { return figures::Album::suits(schema()); }
  const figures::Album& album() const;

 private:
  std::size_t size() const { return rows().rows() * rows().columns(); }
  bool can_be_held() const;

  io::Input input_;
  Origin origin_;
  std::string title_;
  std::string problem_;
  std::vector<CarriedColumn> carried_;
  std::vector<std::size_t> usual_bands_;
  mutable std::mutex making_;
  mutable std::unique_ptr<const RowSource> held_;
  mutable std::atomic<bool> is_held_ = false;
  mutable std::unique_ptr<const figures::Album> album_;
};

}  // namespace lowland::server
