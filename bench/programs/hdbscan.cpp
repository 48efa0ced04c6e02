// Times HDBSCAN on the first columns of the rows: hdbscan ROWS.npy COLUMNS MIN_SIZE NEIGHBORS THREADS GROUPS.npy
#include "derive/classes/groups/hdbscan.hpp"

#include <fmt/core.h>

#include <chrono>

#include "core/parallel.hpp"
#include "io/arrays/npy.hpp"
#include "io/input.hpp"

int main(int count, char** words) try {
  using namespace lowland;
  if (count != 7) throw std::invalid_argument("usage: hdbscan ROWS.npy COLUMNS MIN_SIZE NEIGHBORS THREADS GROUPS.npy");
  const ControlScope scope({.threads = std::stoi(words[5]), .progress = {}});
  const auto source = io::read_input({words[1]}, {}).source;
  DoubleMatrix all(source->rows(), source->columns());
  source->read(0, source->rows(), all.data());
  Matrix rows(all.rows(), std::min(all.cols(), std::stoul(words[2])));
  for (std::size_t i = 0; i < rows.rows(); ++i) std::copy_n(all[i], rows.cols(), rows[i]);

  const auto start = std::chrono::steady_clock::now();
  const DenseGroups found = hdbscan(rows, std::stoul(words[3]), std::stoul(words[4]));
  fmt::print("{}\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  io::write_npy(words[6], convert<float>(as_row(found.groups)));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
