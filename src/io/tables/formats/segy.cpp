// Seismic traces in the SEG's format SEG-Y, with traces of one length. Offsets count from 0, and so are one less than
// the byte numbers of the standard.
#include <bit>
#include <cmath>
#include <fstream>

#include "io/base/text_file.hpp"
#include "io/tables/formats/formats.hpp"

namespace lowland::io {
namespace {

constexpr std::size_t kSegyText = 3200, kSegyHeading = 3600, kTraceHeading = 240;

struct SegyCoding {
  bool big_endian = true;
  int format = 0;

  std::uint64_t bits(const char* at, std::size_t size) const {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i)
      value = value << 8 | static_cast<std::uint8_t>(at[big_endian ? i : size - 1 - i]);
    return value;
  }

  std::int64_t whole(const char* at, std::size_t size) const {
    const std::size_t spare = 64 - 8 * size;
    return static_cast<std::int64_t>(bits(at, size) << spare) >> spare;
  }

  /// 0 for a format that is not read.
  std::size_t sample_size() const {
    return format == 1 || format == 2 || format == 5 ? 4 : format == 3 ? 2 : format == 6 ? 8 : format == 8 ? 1 : 0;
  }

  double sample(const char* at) const {
    if (format == 5) return std::bit_cast<float>(static_cast<std::uint32_t>(bits(at, 4)));
    if (format == 6) return std::bit_cast<double>(bits(at, 8));
    if (format != 1) return static_cast<double>(whole(at, sample_size()));
    const std::uint64_t ibm = bits(at, 4);  // a sign, a power of 16 with 64 added, and a fraction of 24 bits
    return std::ldexp((ibm >> 31 ? -1.0 : 1.0) * static_cast<double>(ibm & 0xffffff),
                      4 * (static_cast<int>(ibm >> 24 & 127) - 64) - 24);
  }
};

struct SegyFile {
  std::string path;
  SegyCoding coding;
  std::size_t samples = 0, first_trace = 0;

  std::size_t trace_size() const { return kTraceHeading + samples * coding.sample_size(); }

  /// Calls `visit` with the first `size` bytes of each trace.
  void for_each_trace(std::size_t first, std::size_t count, std::size_t size,
                      const std::function<void(const char*)>& visit) const {
    std::ifstream file(path, std::ios::binary);
    std::string trace(size, 0);
    for (std::size_t i = first; i < first + count; ++i) {
      if (i == first || size < trace_size()) file.seekg(static_cast<std::streamoff>(first_trace + i * trace_size()));
      if (!file.read(trace.data(), std::ssize(trace))) refuse("{} changed while it was being read", path);
      visit(trace.data());
    }
  }
};

SegyFile open_segy(const std::string& path) {
  const std::string heading = read_text(path, kSegyHeading);
  if (heading.size() < kSegyHeading) refuse("it is too short to be a SEG-Y file");
  SegyFile file{path, {}};
  SegyCoding& coding = file.coding;
  coding.big_endian = heading[3224] == 0;  // the format's number is below 256
  coding.format = static_cast<int>(coding.bits(&heading[3224], 2));
  if (coding.sample_size() == 0)
    refuse("its samples have the format {}, which is not read; export them as IBM or IEEE floats", coding.format);
  file.samples = coding.bits(&heading[3220], 2);
  const std::int64_t more_text = coding.bits(&heading[3500], 2) > 0 ? coding.whole(&heading[3504], 2) : 0;
  if (file.samples == 0 || more_text < 0)
    refuse("its header does not say where its traces start, or how long they are");
  file.first_trace = kSegyHeading + kSegyText * static_cast<std::size_t>(more_text);
  return file;
}

/// The place is that of the common depth point, or else of the source.
void read_trace_headings(const SegyFile& file, Draft& traces) {
  Sites& sites = traces.sites;
  traces.carried = {{"inline", {}}, {"crossline", {}}, {"cdp", {}}, {"x", {}}, {"y", {}}};
  bool is_placed = false;
  file.for_each_trace(0, traces.rows, kTraceHeading, [&](const char* trace) {
    const auto whole = [&](std::size_t at, std::size_t size = 4) { return file.coding.whole(trace + at, size); };
    if (const std::size_t own = file.coding.bits(trace + 114, 2); own != 0 && own != file.samples)
      refuse("trace {} has {} samples, and the header says {}; export traces of one length", sites.x.size() + 1, own,
             file.samples);
    const std::size_t at = whole(180) != 0 || whole(184) != 0 ? 180 : 72;
    const auto scalar = static_cast<double>(whole(70, 2));
    const auto scaled = [&](std::int64_t value) {
      return scalar < 0 ? value / -scalar : value * std::max(scalar, 1.0);
    };
    const bool known = whole(at) != 0 || whole(at + 4) != 0;
    is_placed |= known;
    const double values[] = {1.0 * whole(188), 1.0 * whole(192), 1.0 * whole(20), scaled(whole(at)),
                             scaled(whole(at + 4))};
    for (std::size_t c = 0; c < std::size(values); ++c)
      traces.carried[c].values.push_back(fmt::format("{}", values[c]));
    sites.x.push_back(known ? values[3] : kMissing);
    sites.y.push_back(known ? values[4] : kMissing);
  });
  sites.x_name = "x";
  sites.y_name = "y";
  if (!is_placed) sites = {};
}

}  // namespace

Draft read_segy(const std::string& path) {
  const SegyFile file = open_segy(path);
  const std::size_t size = std::filesystem::file_size(path);
  if (size <= file.first_trace || (size - file.first_trace) % file.trace_size() != 0)
    refuse("it does not hold whole traces of {} samples; it may be cut short, or its traces differ in length",
           file.samples);
  Draft traces;
  traces.rows = (size - file.first_trace) / file.trace_size();
  traces.schema.columns = file.samples;
  read_trace_headings(file, traces);
  traces.read = [file](std::size_t first, std::size_t count, double* out) {
    file.for_each_trace(first, count, file.trace_size(), [&](const char* trace) {
      const std::size_t step = file.coding.sample_size();
      for (std::size_t s = 0; s < file.samples; ++s) *out++ = file.coding.sample(trace + kTraceHeading + s * step);
    });
  };
  traces.notes.push_back(fmt::format(
      "Each trace is a row of {} samples; --columns 200-260 would compare only that window.", file.samples));
  return traces;
}

}  // namespace lowland::io
