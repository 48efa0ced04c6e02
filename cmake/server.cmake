# The explorer's server, with the page built into it.
lowland_sources(server src/server)
add_library(lowland_server STATIC ${server})
target_link_libraries(lowland_server PUBLIC lowland_runs PRIVATE PkgConfig::HTTPLIB)
target_compile_options(lowland_server PRIVATE -O1)
add_dependencies(lowland_server lowland_web)
set_source_files_properties(src/server/bundle.cpp PROPERTIES
  OBJECT_DEPENDS "${LOWLAND_WEB_FILES}"
  COMPILE_DEFINITIONS LOWLAND_WEB_FOLDER="${PROJECT_BINARY_DIR}/web")
