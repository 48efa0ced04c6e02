#pragma once
// The bands of Sentinel-2, which are often saved as a file each, with nothing but its name to tell which it is.

#include <vector>

#include "io/base/file_list.hpp"
#include "lowland/data.hpp"

namespace lowland::io {

struct SentinelBand {
  const char* name;
  const char* files;         ///< How its files end at Level 2A, the one nearest to 20 m first. Null if it has none.
  double wavelength, width;  ///< Of Sentinel-2A, in nanometres.
};

/// In the order of their numbers in the metadata. B10 sees only cirrus, and Level 2A lacks it.
inline constexpr SentinelBand kSentinelBands[] = {
    {"B01", "20m|60m", 442.7, 21}, {"B02", "20m|10m", 492.4, 66}, {"B03", "20m|10m", 559.8, 36},
    {"B04", "20m|10m", 664.6, 31}, {"B05", "20m", 704.1, 15},     {"B06", "20m", 740.5, 15},
    {"B07", "20m", 782.8, 20},     {"B08", "10m", 832.8, 106},    {"B8A", "20m", 864.7, 21},
    {"B09", "60m", 945.1, 20},     {"B10", nullptr, 1373.5, 31},  {"B11", "20m", 1613.7, 91},
    {"B12", "20m", 2202.4, 175}};

/// Whether these are three or more bands of one Sentinel-2 scene, with names that differ only in B01 to B12 or B8A.
bool are_sentinel_bands(const std::vector<ListedFile>& files);

/// Moves B8A to its place after B08, if the other bands rise. A shell lists it last.
void place_band_8a(std::vector<ListedFile>& files);

/// Gives the stack of such files the wavelengths of their bands, unless they state their own. Returns whether it did.
bool add_sentinel_wavelengths(const std::vector<ListedFile>& files, Schema& stack);

}  // namespace lowland::io
