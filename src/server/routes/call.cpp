#include "server/routes/call.hpp"

#include <cctype>
#include <cstring>

namespace lowland::server {
namespace {

constexpr std::size_t kMostInvertedValues = 1 << 25;

}  // namespace

void require_on_map(const Matrix& positions) {
  if (!std::ranges::all_of(positions.values(), [](float value) { return std::abs(value) < 1e30F; }))
    throw InputError("a position must be finite, and smaller than 1e30 in size");
}

Matrix positions_in(const Call& call) {
  const std::string_view body = call.request.body;
  const std::size_t dims = call.view.coordinates.cols(), size = dims * sizeof(float);
  if (body.size() % size != 0) throw InputError(fmt::format("each position must be {} float32 values", dims));
  const std::size_t most =
      std::clamp<std::size_t>(kMostInvertedValues / call.data().schema().columns, 1, kMostPositions);
  if (body.size() / size > most)
    throw Refusal(Status::too_large, fmt::format("send at most {} positions at once", most));
  Matrix positions(body.size() / size, dims);
  if (!body.empty()) std::memcpy(positions.data(), body.data(), body.size());
  require_on_map(positions);
  return positions;
}

Settings inverse_settings(const Request& request) {
  Settings settings;
  for (const char* name : {"neighbors", "neighbors-from"}) {
    if (request.query.contains(name)) settings[name] = request.query.at(name);
  }
  return settings;
}

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const unsigned char letter : text) {
    const bool plain = letter < 128 && (std::isalnum(letter) || letter == '/' || letter == '.' || letter == '-');
    encoded += plain ? std::string(1, static_cast<char>(letter)) : fmt::format("%{:02X}", letter);
  }
  return encoded;
}

}  // namespace lowland::server
