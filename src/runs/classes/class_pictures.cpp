#include "runs/classes/class_pictures.hpp"

#include "model/questions.hpp"

namespace lowland::runs {
namespace {

/// A figure shows no more. Every few pixels are taken, since a mean of classes' colours would be no class's.
constexpr std::size_t kMostShownSide = 720;

}  // namespace

ClassPictures::ClassPictures(const Model& model, const RowSource& source, const std::vector<std::string>& names,
                             bool on_map) {
  view_.on_ground.names = view_.on_map.names = names;
  if (source.schema().kind == Kind::scene) {
    grid_ = source.grid();
    stride_ = (std::max(grid_.height, grid_.width) + kMostShownSide - 1) / kMostShownSide;
    view_.shown = {(grid_.height + stride_ - 1) / stride_, (grid_.width + stride_ - 1) / stride_};
  }
  if (!on_map) return;
  sampled_ = sample_of(model).input_rows;
  view_.coordinates = take_rows(fitted_coordinates(model), sample_of(model).fitted_rows);
  view_.on_sphere = method_of(model).traits.on_sphere;
}

void ClassPictures::add(const ClassBlock& block) {
  const std::size_t end = next_row_ + block.classes.size();
  for (; !sampled_.empty() && sampled_.front() < end; sampled_ = sampled_.subspan(1))
    view_.on_map.classes.push_back(block.classes[sampled_.front() - next_row_]);
  for (std::size_t shown = view_.confidence.size(); shown < view_.shown.height * view_.shown.width; ++shown) {
    const std::size_t row = (shown / view_.shown.width * grid_.width + shown % view_.shown.width) * stride_;
    if (row >= end) break;
    view_.on_ground.classes.push_back(block.classes[row - next_row_]);
    view_.confidence.push_back(block.confidence[row - next_row_]);
  }
  next_row_ = end;
}

}  // namespace lowland::runs
