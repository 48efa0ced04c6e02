// One channel of an image, and the statistics of it that do not depend on where things lie or which way they point.
#pragma once

#include <array>

#include "lowland/data.hpp"

namespace lowland {

/// The mean of the channels of an image, line by line.
template <class T>
Matrix brightness_plane(const T* image, const Schema& schema) {
  Matrix plane(schema.image_height, schema.image_width);
  const std::size_t channels = schema.image_channels;
  for (std::size_t i = 0; i < plane.size(); ++i) {
    T sum = 0;
    for (std::size_t c = 0; c < channels; ++c) sum += image[i * channels + c];
    plane.data()[i] = static_cast<float>(sum / static_cast<T>(channels));
  }
  return plane;
}

/// By the binomial filter 1 4 6 4 1, which is nearly a Gaussian of one pixel and so the same in all directions.
Matrix blurred_plane(const Matrix& plane);
/// The means of 2 × 2 pixels.
Matrix halved_plane(const Matrix& plane);

/// Of what blurring takes out of a plane, which is one level of Burt and Adelson's Laplacian pyramid.
struct DetailMoments {
  double size = 0;      ///< Root mean square.
  double evenness = 0;  ///< The mean absolute value over that. It is low where a few edges hold all of the detail.
  double skew = 0;      ///< From −1, for dark specks on light ground, to 1.
};

DetailMoments detail_moments(const Matrix& plane, const Matrix& blurred);

/// The coherence of the structure tensor: 0 if edges point every way, and 1 if all are parallel.
struct EdgeAlignment {
  double whole = 0;  ///< Over the image, as in bedding or foliation.
  double local = 0;  ///< Within small windows, as in laths and fibres that lie every way.
};

EdgeAlignment edge_alignment(const Matrix& plane);

/// The shares of the ten rotation-invariant uniform patterns of eight neighbours, by Ojala, Pietikäinen and Mäenpää,
/// "Multiresolution Gray-Scale and Rotation Invariant Texture Classification with Local Binary Patterns". A neighbour
/// counts as brighter if it is so by more than `tolerance`.
std::array<double, 10> binary_patterns(const Matrix& plane, float tolerance);

}  // namespace lowland
