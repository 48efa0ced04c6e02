#include "prepare/passes/pieces.hpp"

#include <map>
#include <mutex>
#include <thread>

#include "core/parallel.hpp"
#include "prepare/survey.hpp"

namespace lowland {
namespace {

/// Half a megabyte of doubles, which fits a core's own cache.
constexpr std::size_t kPieceValues = 1 << 16;

bool holds_wanted(const Pass& pass, std::size_t first, std::size_t count) {
  std::size_t row = first;
  while (row < first + count && !pass.is_wanted(row)) ++row;
  return row < first + count;
}

}  // namespace

void for_each_piece(const RowSource& source, const Pass& pass, const VisitPiece& visit) {
  // Images are decoded on all threads while they are read, which a loop around the reading would prevent.
  const bool shared = source.schema().kind != Kind::images;
  const std::size_t step = shared ? std::max<std::size_t>(1, kPieceValues / source.columns()) : cached_rows(source);
  std::mutex turn;
  std::size_t next = pass.begin;
  std::map<std::thread::id, DoubleMatrix> pieces;
  const auto take_piece = [&](std::size_t, std::size_t) {
    std::unique_lock lock(turn);
    const std::size_t first = next, count = std::min(step, pass.end - first);
    next += count;
    if (!holds_wanted(pass, first, count)) return;
    DoubleMatrix& piece = pieces.try_emplace(std::this_thread::get_id(), 0, source.columns()).first->second;
    piece.resize_rows(count);
    next = pass.end;  // if the reading fails, nothing after it is read
    source.read(first, count, piece.data());
    next = first + count;
    if (pass.in_order) pass.in_order(first, piece);
    lock.unlock();
    visit(first, piece);
  };
  if (shared) return parallel_for(pass.end - pass.begin, step, take_piece, pass.stage);
  while (next < pass.end) {
    report_progress(pass.stage, static_cast<double>(next) / static_cast<double>(source.rows()));
    take_piece(0, 0);
  }
}

}  // namespace lowland
