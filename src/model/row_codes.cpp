#include "model/row_codes.hpp"

#include <atomic>
#include <bit>

#include "core/memory.hpp"
#include "core/parallel.hpp"

namespace lowland {
namespace {

/// Smaller models stay plain arrays, which NumPy reads as they are.
constexpr std::size_t kLeastCodedValues = 1 << 20;
constexpr std::size_t kMostLevels = 65'535;
/// Columns that share a cache line.
constexpr std::size_t kColumnsAtOnce = 16;

std::size_t bits_for(std::size_t levels) { return std::max<std::size_t>(1, std::bit_width(levels - 1)); }
/// The spare word lets every code be read from two.
std::size_t words_for(std::size_t rows, std::size_t levels) { return (rows * bits_for(levels) + 31) / 32 + 1; }

struct CodedColumn {
  std::vector<float> levels;
  std::vector<std::uint32_t> codes;
};

/// Numbers the values in the order of their first coming. False if there are more than `most`.
bool encode_column(std::span<const float> values, std::size_t most, CodedColumn& out) {
  const int slot_bits = static_cast<int>(std::bit_width(most)) + 1;
  struct Slot {
    std::uint32_t bits;
    std::uint32_t count;  // of the levels up to this one; 0 in an empty slot
  };
  std::vector<Slot> slots(std::size_t{1} << slot_bits);
  std::vector<std::uint16_t> numbers(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto value = std::bit_cast<std::uint32_t>(values[i]);
    std::size_t at = value * 0x9E3779B97F4A7C15ULL >> (64 - slot_bits);
    while (slots[at].bits != value && slots[at].count != 0) at = (at + 1) & (slots.size() - 1);
    if (slots[at].count == 0) {
      if (out.levels.size() == most) return false;
      out.levels.push_back(values[i]);
      slots[at] = {value, static_cast<std::uint32_t>(out.levels.size())};
    }
    numbers[i] = static_cast<std::uint16_t>(slots[at].count - 1);
  }
  const std::size_t bits = bits_for(out.levels.size());
  out.codes.resize(words_for(values.size(), out.levels.size()));
  std::uint64_t held = 0;
  std::size_t filled = 0, word = 0;
  for (const std::uint64_t number : numbers) {
    held |= number << filled;
    out.codes[word] = static_cast<std::uint32_t>(held);
    filled += bits;
    word += filled / 32;
    held >>= filled & 32;
    filled %= 32;
  }
  out.codes[word] = static_cast<std::uint32_t>(held);
  return true;
}

}  // namespace

std::optional<RowCodes> encode_rows(const Matrix& rows) {
  if (rows.size() < kLeastCodedValues) return std::nullopt;
  std::vector<CodedColumn> columns(rows.cols());
  std::atomic<bool> few = true;
  parallel_for(rows.cols(), kColumnsAtOnce, [&](std::size_t begin, std::size_t end) {
    if (!few) return;
    Matrix values(end - begin, rows.rows());
    for (std::size_t top = 0; top < rows.rows(); top += 256) {
      for (std::size_t c = begin; c < end; ++c) {
        for (std::size_t i = top; i < std::min(top + 256, rows.rows()); ++i) values[c - begin][i] = rows[i][c];
      }
    }
    for (std::size_t c = begin; c < end && few; ++c) {
      if (!encode_column(values.row(c - begin), std::min(kMostLevels, rows.rows() / 2 + 1), columns[c])) few = false;
    }
  });
  if (!few) return std::nullopt;
  RowCodes coded;
  for (const CodedColumn& column : columns) {
    coded.counts.push_back(static_cast<Index>(column.levels.size()));
    coded.levels.insert(coded.levels.end(), column.levels.begin(), column.levels.end());
    coded.codes.insert(coded.codes.end(), column.codes.begin(), column.codes.end());
  }
  if (3 * (coded.levels.size() + coded.codes.size()) > 2 * rows.size()) return std::nullopt;
  return coded;
}

std::optional<Matrix> decode_rows(const RowCodes& coded, std::size_t rows) {
  std::vector<std::size_t> first_level = {0}, first_word = {0};
  for (const Index count : coded.counts) {
    if (count == 0 || count > kMostLevels) return std::nullopt;
    first_level.push_back(first_level.back() + count);
    first_word.push_back(first_word.back() + words_for(rows, count));
  }
  if (first_level.back() != coded.levels.size() || first_word.back() != coded.codes.size()) return std::nullopt;
  require_memory(4.0 * static_cast<double>(rows) * static_cast<double>(coded.counts.size()), "the model's rows",
                 "fit it again with fewer --fit-rows");
  Matrix values(rows, coded.counts.size());
  std::atomic<bool> sound = true;
  parallel_for(rows, 512, [&](std::size_t begin, std::size_t end) {
    for (std::size_t c = 0; c < values.cols(); ++c) {
      const std::size_t count = coded.counts[c], bits = bits_for(count);
      const std::uint32_t* words = &coded.codes[first_word[c]];
      const float* levels = &coded.levels[first_level[c]];
      for (std::size_t i = begin, at = begin * bits; i < end; ++i, at += bits) {
        const std::uint64_t two = words[at / 32] | std::uint64_t{words[at / 32 + 1]} << 32;
        const std::size_t number = two >> at % 32 & ((std::size_t{1} << bits) - 1);
        if (number >= count) {
          sound = false;
          return;
        }
        values[i][c] = levels[number];
      }
    }
  });
  return sound ? std::optional(std::move(values)) : std::nullopt;
}

}  // namespace lowland
