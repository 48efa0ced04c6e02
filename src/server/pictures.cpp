#include "server/pictures.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kCellsAcross = 16;
constexpr std::size_t kCellsOfPage = kCellsAcross * kCellsAcross;

}  // namespace

Grid picture_size(const Schema& schema, std::size_t most_side) {
  const figures::Picture blank = figures::shrunk({schema.image_height, schema.image_width}, most_side);
  return {blank.rows(), blank.cols()};
}

std::size_t thumbnail_pages(const Dataset& data) {
  return data.has_pictures() ? (data.rows().rows() + kCellsOfPage - 1) / kCellsOfPage : 0;
}

figures::Picture thumbnail_page(const Dataset& data, std::size_t page) {
  const auto [height, width] = picture_size(data.schema(), kThumbnailSide);
  figures::Picture sheet(kCellsAcross * height, kCellsAcross * width);
  const std::size_t first = page * kCellsOfPage;
  for (std::size_t cell = 0; cell < std::min(kCellsOfPage, data.rows().rows() - first); ++cell) {
    const figures::Picture thumbnail = data.album().picture(first + cell, kThumbnailSide);
    for (std::size_t y = 0; y < height; ++y)
      std::ranges::copy(thumbnail.row(y), sheet[cell / kCellsAcross * height + y] + cell % kCellsAcross * width);
  }
  return sheet;
}

}  // namespace lowland::server
