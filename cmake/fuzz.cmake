# libFuzzer targets for the parsers in src/io. They need Clang; docs/formats.md has the commands.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "LOWLAND_FUZZ needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

# The readers need only core/, so the numerical code is not compiled a second time.
lowland_sources(fuzzed src/io src/core)
list(FILTER fuzzed EXCLUDE REGEX "model_file.cpp$")
add_library(lowland_fuzzed STATIC ${fuzzed})
target_include_directories(lowland_fuzzed PUBLIC include src)
target_link_libraries(lowland_fuzzed PUBLIC fmt::fmt lowland_io_dependencies PRIVATE lowland_numerical_dependencies)
target_compile_definitions(lowland_fuzzed PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(lowland_fuzzed PUBLIC
  -O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)

add_custom_target(fuzzers)
foreach(name text_fuzzer binary_fuzzer)
  add_executable(${name} tests/fuzz/${name}.cpp)
  target_link_libraries(${name} PRIVATE lowland_fuzzed)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer,address,undefined)
  add_dependencies(fuzzers ${name})
endforeach()
