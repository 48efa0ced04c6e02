#include "io/scenes/sentinel_bands.hpp"

#include <algorithm>

#include "io/base/words.hpp"

namespace lowland::io {
namespace {

constexpr double kBand8a = 8.5;

/// The band that each file's name holds where the names begin to differ; empty unless each holds one.
std::vector<double> sentinel_band_numbers(const std::vector<ListedFile>& files) {
  if (files.size() < 3) return {};
  const std::string& first = files[0].name;
  std::size_t shared = first.size();
  for (const ListedFile& file : files)
    shared = std::min<std::size_t>(shared, std::ranges::mismatch(first, file.name).in1 - first.begin());
  const std::size_t at = shared > 0 ? first.rfind('B', shared - 1) : std::string::npos;
  if (at == std::string::npos || shared - at > 2) return {};
  std::vector<double> numbers;
  for (const ListedFile& file : files) {
    const std::string code = file.name.substr(at + 1, 3);
    if (code.size() < 3 || !is_digit(code[0]) || is_digit(code[2])) return {};
    const double number = code.starts_with("8A") ? kBand8a : is_digit(code[1]) ? std::stod(code.substr(0, 2)) : 0;
    if (number < 1 || number > 12) return {};
    numbers.push_back(number);
  }
  return numbers;
}

}  // namespace

bool are_sentinel_bands(const std::vector<ListedFile>& files) {
  const std::vector<double> numbers = sentinel_band_numbers(files);
  if (numbers.empty()) return false;
  // B01 to B12 alone could as well be the boxes of a drill core.
  return std::ranges::count(numbers, kBand8a) == 1 || fold(files[0].name).find("sentinel-2") != std::string::npos;
}

void place_band_8a(std::vector<ListedFile>& files) {
  std::vector<double> numbers = sentinel_band_numbers(files);
  if (numbers.empty() || numbers.back() != kBand8a) return;
  numbers.pop_back();
  if (!std::ranges::is_sorted(numbers)) return;
  std::rotate(files.begin() + (std::ranges::lower_bound(numbers, kBand8a) - numbers.begin()), files.end() - 1,
              files.end());
}

bool add_sentinel_wavelengths(const std::vector<ListedFile>& files, Schema& stack) {
  if (!stack.wavelengths.empty() || stack.columns != files.size() || !are_sentinel_bands(files)) return false;
  for (const double number : sentinel_band_numbers(files)) {
    const SentinelBand& band = kSentinelBands[static_cast<std::size_t>(number < kBand8a ? number - 1 : number)];
    stack.wavelengths.push_back(band.wavelength);
    stack.band_widths.push_back(band.width);
  }
  return true;
}

}  // namespace lowland::io
