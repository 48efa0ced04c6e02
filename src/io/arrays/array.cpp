#include "io/arrays/array.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <numeric>
#include <span>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "io/base/nodata.hpp"

namespace lowland::io {
namespace {

static_assert(std::endian::native == std::endian::little, "files are read and written as little-endian memory");

using Sizes = std::span<const std::size_t>;

std::size_t product(Sizes sizes) {
  return std::accumulate(sizes.begin(), sizes.end(), std::size_t{1}, std::multiplies());
}

/// The byte offsets of `count` elements from `first` on, counted row-major over the given axes.
std::vector<std::size_t> offsets(Sizes shape, Sizes strides, std::size_t first, std::size_t count) {
  std::vector<std::size_t> result(count);
  for (std::size_t i = 0; i < count; ++i) {
    std::size_t rest = first + i;
    for (std::size_t axis = shape.size(); axis-- > 0; rest /= shape[axis]) {
      result[i] += rest % shape[axis] * strides[axis];
    }
  }
  return result;
}

struct Half {
  std::uint16_t bits;
  explicit operator double() const {
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    if (exponent == 31) return kMissing;
    const double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
    return bits >> 15 ? -size : size;
  }
};

template <class T, bool kSwap>
double element(const char* at) {
  char bytes[sizeof(T)];
  std::memcpy(bytes, at, sizeof(T));
  if constexpr (kSwap) std::reverse(bytes, bytes + sizeof(T));
  const auto value = static_cast<double>(std::bit_cast<T>(bytes));
  if constexpr (std::is_floating_point_v<T>) return std::isinf(value) ? kMissing : value;
  return value;
}

template <class T, bool kSwap>
void gather(const char* base, Sizes rows, Sizes columns, double* __restrict out) {
  if (columns.back() == (columns.size() - 1) * sizeof(T) && std::ranges::is_sorted(columns)) {
    // Values side by side, in runs of a fixed length, which are vectorised.
    constexpr std::size_t kRun = 8;
    for (const std::size_t row : rows) {
      const char* __restrict from = base + row;
      std::size_t left = columns.size();
      for (; left >= kRun; left -= kRun, from += kRun * sizeof(T), out += kRun) {
        for (std::size_t c = 0; c < kRun; ++c) out[c] = element<T, kSwap>(from + c * sizeof(T));
      }
      for (; left > 0; --left, from += sizeof(T)) *out++ = element<T, kSwap>(from);
    }
    return;
  }
  // Sixteen rows by eight columns at a time use whole cache lines on both sides, whichever way the values are stored.
  for (std::size_t top = 0; top < rows.size(); top += 16) {
    for (std::size_t left = 0; left < columns.size(); left += 8) {
      const std::size_t right = std::min(left + 8, columns.size());
      for (std::size_t row = top; row < std::min(top + 16, rows.size()); ++row) {
        const char* from = base + rows[row];
        double* to = out + row * columns.size();
        for (std::size_t column = left; column < right; ++column)
          to[column] = element<T, kSwap>(from + columns[column]);
      }
    }
  }
}

template <class Small, class Medium, class Large, class Huge>
auto gather_of_size(ElementType type) {
  if (type.size == 1) return &gather<Small, false>;
  if (type.size == 2) return type.big_endian ? &gather<Medium, true> : &gather<Medium, false>;
  if (type.size == 4) return type.big_endian ? &gather<Large, true> : &gather<Large, false>;
  return type.big_endian ? &gather<Huge, true> : &gather<Huge, false>;
}

/// Reads rows of one layout from wherever its values are.
class Layout {
 public:
  Layout() = default;
  Layout(const Array& array, std::size_t row_axes)
      : type_(array.type),
        shape_(array.shape.begin(), array.shape.begin() + row_axes),
        strides_(array.strides.begin(), array.strides.begin() + row_axes) {
    const Sizes rest = Sizes(array.shape).subspan(row_axes);
    require_memory(16.0 * product(rest), "one row", "check the order of the axes (--transpose)");
    columns_ = offsets(rest, Sizes(array.strides).subspan(row_axes), 0, product(rest));
  }

  void read(const char* base, std::size_t first, std::size_t count, double* out) const {
    using namespace std;
    const auto copy = type_.kind == 'f'   ? gather_of_size<uint8_t, Half, float, double>(type_)
                      : type_.kind == 'i' ? gather_of_size<int8_t, int16_t, int32_t, int64_t>(type_)
                                          : gather_of_size<uint8_t, uint16_t, uint32_t, uint64_t>(type_);
    parallel_for(count, 16 * (4096 / columns_.size() + 1), [&](std::size_t begin, std::size_t end) {
      copy(base, offsets(shape_, strides_, first + begin, end - begin), columns_, out + begin * columns_.size());
    });
  }

 private:
  ElementType type_;
  std::vector<std::size_t> shape_, strides_, columns_;
};

class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path)
      : name_(path.string()), descriptor_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) refuse("{} cannot be read: {}", name_, std::strerror(errno));
  }
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile() { close(descriptor_); }

  void read(std::size_t offset, std::size_t size, char* out) const {
    for (std::size_t done = 0; done < size;) {
      const ssize_t count = pread(descriptor_, out + done, size - done, static_cast<off_t>(offset + done));
      if (count < 0 && errno == EINTR) continue;
      if (count <= 0) refuse("{} cannot be read: {}", name_, count < 0 ? std::strerror(errno) : "it was cut short");
      done += count;
    }
  }

 private:
  std::string name_;
  int descriptor_;
};

/// Reads just the rows that are asked for, from a file that holds them one after another.
RowReader plain_file_reader(const Array& array, std::size_t row_axes) {
  const std::size_t columns = product(Sizes(array.shape).subspan(row_axes)), row_bytes = columns * array.type.size;
  const std::size_t most = std::max<std::size_t>(1, (1 << 21) / row_bytes);
  const Layout layout(Array::dense(array.type, {most, columns}), 1);
  return [=, file = std::make_shared<InputFile>(array.file), buffer = std::make_shared<std::vector<char>>()](
             std::size_t first, std::size_t count, double* out) {
    for (std::size_t done = 0; done < count; done += most) {
      const std::size_t part = std::min(most, count - done);
      buffer->resize(std::max(buffer->size(), part * row_bytes));
      file->read(array.offset + (first + done) * row_bytes, part * row_bytes, buffer->data());
      layout.read(buffer->data(), 0, part, out + done * columns);
    }
  };
}

/// A slab lies in the file as runs of bytes: one if the first axis is the slowest, else one for each index of the
/// slower axes. The runs are read side by side, so the slab keeps the file's order of axes.
RowReader file_reader(const Array& array, std::size_t row_axes) {
  const std::size_t line_bytes = array.bytes() / array.shape[0];
  const std::size_t step = array.shape[0] == 1 ? line_bytes : array.strides[0], whole_run = step * array.shape[0];
  const std::size_t runs = line_bytes / step;
  require_memory(static_cast<double>(line_bytes), "one line", "check the sizes in the header");
  // Short runs cost a system call each, so those slabs are larger.
  const std::size_t slab_bytes = std::clamp<std::size_t>(runs * 8192, 1 << 21, 1 << 26);
  const auto load = [=, file = std::make_shared<InputFile>(array.file)](std::size_t first, std::size_t count,
                                                                        std::vector<char>& buffer) {
    buffer.resize(count * line_bytes);
    for (std::size_t run = 0; run < runs; ++run) {
      file->read(array.offset + run * whole_run + first * step, count * step, &buffer[run * count * step]);
    }
    Array slab = array;
    for (std::size_t axis = 1; axis < slab.strides.size(); ++axis) {
      if (slab.strides[axis] >= whole_run) slab.strides[axis] = slab.strides[axis] / array.shape[0] * count;
    }
    return slab;
  };
  return slab_reader(array.shape, row_axes, std::max<std::size_t>(1, slab_bytes / line_bytes), load);
}

}  // namespace

Array Array::dense(ElementType type, std::vector<std::size_t> shape, bool column_major) {
  Array array;
  array.type = type;
  array.strides.resize(shape.size());
  std::size_t stride = type.size;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    const std::size_t axis = column_major ? i : shape.size() - 1 - i;
    array.strides[axis] = stride;
    if (shape[axis] == 0) refuse("the array is empty ({})", shape_text(shape));
    if (shape[axis] > (std::size_t{1} << 56) / stride) refuse("a size of {} cannot be right", shape_text(shape));
    stride *= shape[axis];
  }
  array.shape = std::move(shape);
  return array;
}

std::size_t Array::bytes() const { return type.size * product(shape); }

static void require_bytes(const Array& array, std::size_t size, std::size_t start) {
  if (start <= size && array.bytes() <= size - start) return;
  refuse("{} values need {} bytes, but there are {}: the file is cut short, or its header is wrong",
         shape_text(array.shape), array.bytes(), size - std::min(size, start));
}

void Array::attach_bytes(std::string data, std::size_t start) {
  require_bytes(*this, data.size(), start);
  const auto owner = std::make_shared<std::string>(std::move(data));
  memory = {owner, owner->data() + start};
}

void Array::attach_file(const std::filesystem::path& path, std::size_t start) {
  require_bytes(*this, std::filesystem::file_size(path), start);
  file = path;
  offset = start;
}

Array Array::permuted(const std::vector<std::size_t>& order) const {
  Array result = *this;
  for (std::size_t axis = 0; axis < order.size(); ++axis) {
    result.shape[axis] = shape[order[axis]];
    result.strides[axis] = strides[order[axis]];
  }
  return result;
}

std::string shape_text(const std::vector<std::size_t>& shape) {
  std::string text;
  for (const std::size_t size : shape) text += (text.empty() ? "" : " x ") + std::to_string(size);
  return text;
}

RowReader array_reader(const Array& array, std::size_t row_axes) {
  if (!array.memory) {
    const bool plain = array.strides == Array::dense(array.type, array.shape).strides;
    return (plain ? plain_file_reader : file_reader)(array, row_axes);
  }
  return [memory = array.memory, layout = Layout(array, row_axes)](std::size_t first, std::size_t count, double* out) {
    layout.read(memory.get(), first, count, out);
  };
}

RowReader slab_reader(const std::vector<std::size_t>& shape, std::size_t row_axes, std::size_t slab_lines,
                      SlabLoader load) {
  struct Slab {
    std::size_t begin = 0, end = 0;  // rows
    std::vector<char> buffer;
    Layout layout;
  };
  const std::size_t lines = shape[0], line_rows = product(Sizes(shape).subspan(1, row_axes - 1));
  const std::size_t columns = product(Sizes(shape).subspan(row_axes));
  return [=, load = std::move(load), slab = std::make_shared<Slab>()](std::size_t first, std::size_t count,
                                                                      double* out) {
    for (std::size_t row = first; row < first + count;) {
      if (row < slab->begin || row >= slab->end) {
        const std::size_t line = row / line_rows / slab_lines * slab_lines, height = std::min(slab_lines, lines - line);
        slab->end = 0;  // in case loading fails half way
        slab->layout = Layout(load(line, height, slab->buffer), row_axes);
        slab->begin = line * line_rows;
        slab->end = (line + height) * line_rows;
      }
      const std::size_t part = std::min(first + count, slab->end) - row;
      slab->layout.read(slab->buffer.data(), row - slab->begin, part, out + (row - first) * columns);
      row += part;
    }
  };
}

RowReader calibrated(RowReader read, std::vector<Calibration> bands, std::optional<double> nodata) {
  const auto is_idle = [](const Calibration& band) {
    return std::isnan(band.nodata) && band.scale == 1 && band.offset == 0;
  };
  if (!nodata && std::ranges::all_of(bands, is_idle)) return read;
  const auto only_shares_nodata = [&](const Calibration& band) {
    return band.nodata == bands[0].nodata && band.scale == 1 && band.offset == 0;
  };
  if (!nodata && std::ranges::all_of(bands, only_shares_nodata)) {  // the usual scene, worth a simpler loop
    return [read = std::move(read), range = NodataRange(bands[0].nodata), columns = bands.size()](
               std::size_t first, std::size_t count, double* out) {
      read(first, count, out);
      std::replace_if(
          out, out + count * columns, [range](double value) { return range.holds(value); }, kMissing);
    };
  }
  std::vector<NodataRange> declared;
  declared.reserve(bands.size());
  for (const Calibration& band : bands) declared.emplace_back(band.nodata);
  return [read = std::move(read), bands = std::move(bands), declared, asked = NodataRange(nodata.value_or(kMissing))](
             std::size_t first, std::size_t count, double* out) {
    read(first, count, out);
    for (std::size_t row = 0; row < count; ++row, out += bands.size()) {
      for (std::size_t band = 0; band < bands.size(); ++band) {
        const bool missing = declared[band].holds(out[band]) || asked.holds(out[band]);
        out[band] = missing ? kMissing : out[band] * bands[band].scale + bands[band].offset;
      }
    }
  };
}

}  // namespace lowland::io
