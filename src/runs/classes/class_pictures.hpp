#pragma once

// What the figures of a class map are drawn from, kept in bounded memory while its blocks pass.

#include "derive/classes/classifier.hpp"
#include "figures/pages/classes_page.hpp"

namespace lowland::runs {

class ClassPictures {
 public:
  /// With `on_map`, the source is the model's own input, whose sample is also shown on the model's map.
  ClassPictures(const Model& model, const RowSource& source, const std::vector<std::string>& names, bool on_map);
  void add(const ClassBlock& block);
  const figures::ClassView& view() const { return view_; }

 private:
  Grid grid_;
  std::size_t stride_ = 1;
  std::span<const std::size_t> sampled_;  // those that are still to come
  std::size_t next_row_ = 0;
  figures::ClassView view_;
};

}  // namespace lowland::runs
