# Bundles the explorer's page into LOWLAND_WEB_FILES. The build needs esbuild alone, which npm puts in the build folder.
find_program(LOWLAND_NPM npm)
if(NOT LOWLAND_NPM)
  message(FATAL_ERROR "The explorer's page needs Node.js 18 or later, with npm. Install them, or build the numerical "
                      "library alone with -DLOWLAND_PROGRAM=OFF.")
endif()

set(web_source ${PROJECT_SOURCE_DIR}/web)
set(web_tools ${PROJECT_BINARY_DIR}/web-tools)
set(web_output ${PROJECT_BINARY_DIR}/web)
set(LOWLAND_WEB_FILES ${web_output}/index.html ${web_output}/app.js ${web_output}/app.css)
file(MAKE_DIRECTORY ${web_tools})
file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS ${web_source}/src/*)

add_custom_command(
  OUTPUT ${web_tools}/installed
  COMMAND ${CMAKE_COMMAND} -E copy ${web_source}/package.json ${web_source}/package-lock.json .
  COMMAND ${LOWLAND_NPM} ci --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch installed
  DEPENDS ${web_source}/package.json ${web_source}/package-lock.json
  WORKING_DIRECTORY ${web_tools}
  COMMENT "Installing esbuild"
  VERBATIM)

add_custom_command(
  OUTPUT ${LOWLAND_WEB_FILES}
  COMMAND ${web_tools}/node_modules/.bin/esbuild src/app.ts src/app.css --bundle --minify --target=es2022
          --log-level=warning --outdir=${web_output}
  COMMAND ${CMAKE_COMMAND} -E copy src/index.html ${web_output}
  DEPENDS ${web_tools}/installed ${web_source}/tsconfig.json ${web_sources}
  WORKING_DIRECTORY ${web_source}
  COMMENT "Bundling the explorer's page"
  VERBATIM)

add_custom_target(lowland_web DEPENDS ${LOWLAND_WEB_FILES})
