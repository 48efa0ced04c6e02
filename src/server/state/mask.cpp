#include "server/state/mask.hpp"

#include <fmt/core.h>

#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>

#include "lowland/error.hpp"

namespace lowland::server {
namespace {

class MaskedRows : public RowSource {
 public:
  MaskedRows(const RowSource& source, std::string mask)
      : RowSource(source.schema(), source.rows(), source.grid()), source_(source), mask_(std::move(mask)) {}

  void read(std::size_t first, std::size_t count, double* out) const override {
    for (std::size_t begin = 0, end = 0; begin < count; begin = end) {
      const bool held = mask_holds(mask_, first + begin);
      while (end < count && mask_holds(mask_, first + end) == held) ++end;
      if (held) {
        source_.read(first + begin, end - begin, out + begin * columns());
      } else {
        // All bits set is a NaN, and the quickest to write. Most rows of a drill-down are left out, in every pass.
        std::memset(out + begin * columns(), 0xff, (end - begin) * columns() * sizeof(double));
      }
    }
  }

 private:
  const RowSource& source_;
  std::string mask_;
};

}  // namespace

std::shared_ptr<RowSource> masked(const RowSource& source, std::string mask) {
  return std::make_shared<MaskedRows>(source, std::move(mask));
}

std::vector<std::size_t> rows_in_mask(std::string_view mask, std::size_t rows) {
  if (mask.size() != mask_size(rows))
    throw InputError(fmt::format("a mask of {} rows has {} bytes, not {}", rows, mask_size(rows), mask.size()));
  std::vector<std::size_t> chosen;
  for (std::size_t byte = 0; byte < mask.size(); ++byte) {
    for (unsigned bits = static_cast<unsigned char>(mask[byte]); bits != 0; bits &= bits - 1) {
      const std::size_t row = 8 * byte + std::countr_zero(bits);
      if (row < rows) chosen.push_back(row);
    }
  }
  return chosen;
}

std::vector<std::size_t> thinned(const std::vector<std::size_t>& rows, std::size_t most) {
  if (rows.size() <= most) return rows;
  constexpr std::uint64_t kGoldenTurn = 0x9e3779b97f4a7c15;
  const std::uint64_t share = std::numeric_limits<std::uint64_t>::max() / rows.size() * most;
  std::vector<std::size_t> kept;
  for (std::uint64_t i = 0; i < rows.size(); ++i) {
    if (i * kGoldenTurn <= share) kept.push_back(rows[i]);
  }
  return kept;
}

}  // namespace lowland::server
