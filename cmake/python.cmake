# The extension lowland._core. The package can be imported from the build folder: PYTHONPATH=build/python.
if(NOT LOWLAND_PROGRAM)
  message(FATAL_ERROR "LOWLAND_PYTHON needs the readers and figures: configure with -DLOWLAND_PROGRAM=ON")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "The Python package needs nanobind. Run:\n  ${Python_EXECUTABLE} -m pip install nanobind\n")
endif()

set(package ${PROJECT_BINARY_DIR}/python/lowland)
lowland_sources(binding python/binding)
# STABLE_ABI holds only where scikit-build-core asks for it, as `make wheel` does.
nanobind_add_module(lowland_python NB_SUPPRESS_WARNINGS NOMINSIZE STABLE_ABI ${binding})
set_target_properties(lowland_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(lowland_python PRIVATE lowland_runs)
target_compile_options(lowland_python PRIVATE -O1)
target_link_options(lowland_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
# nanobind's own code is compiled as one unit, and is not linted.
foreach(library nanobind-static nanobind-static-abi3)
  if(TARGET ${library})
    set_target_properties(${library} PROPERTIES SOURCES ${NB_DIR}/src/nb_combined.cpp EXPORT_COMPILE_COMMANDS OFF)
    target_compile_options(${library} PRIVATE -w -O1)
  endif()
endforeach()

file(MAKE_DIRECTORY ${package}/cluster ${package}/manifold)
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/python/lowland python/lowland/*.py)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/python/lowland/${module} ${package}/${module} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS lowland_python LIBRARY DESTINATION lowland COMPONENT wheel)
  install(TARGETS lowland_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
  # Libraries outside the system's folders, such as those of a conda environment, are found where the build found them.
  set_target_properties(lowland_python lowland_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
