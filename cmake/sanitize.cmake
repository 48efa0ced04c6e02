# LOWLAND_SANITIZE builds everything under AddressSanitizer and UBSan, and adds the libFuzzer targets.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "LOWLAND_SANITIZE needs Clang: run `make sanitize`, or set CMAKE_CXX_COMPILER to clang++")
endif()

# Only the parsers guide the fuzzers: counters in the kernels would slow the tests many times over.
file(CONFIGURE OUTPUT fuzzed.txt CONTENT "src:*src_io*\nsrc:*src_pipeline*\nsrc:*src/io/*\nsrc:*src/pipeline/*\nsrc:*tests/fuzz*\nfun:*\n")
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_compile_options(-O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all
  -fsanitize-coverage-allowlist=${PROJECT_BINARY_DIR}/fuzzed.txt)
add_link_options(-fsanitize=address,undefined)

foreach(name text_fuzzer binary_fuzzer model_fuzzer)
  add_executable(${name} EXCLUDE_FROM_ALL tests/fuzz/${name}.cpp)
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(${name} PRIVATE lowland_io)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
