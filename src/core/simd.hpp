#pragma once

// Include this before any Highway header. Each kernel is compiled for AVX-512, AVX2 (or NEON) and plain C++, and
// the best one is chosen at run time. Scalable vectors are off because kernels keep their tiles in arrays.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// The linter needs to see a kernel only once.
#ifdef __clang_analyzer__
#define HWY_COMPILE_ONLY_STATIC
#endif

/// Unrolls a loop over a tile, so that the tile stays in registers.
#define LOWLAND_UNROLL _Pragma("GCC unroll 16")
