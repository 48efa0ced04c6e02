# Finds the system's libraries. If some are missing, it stops once, with the command that installs them all.
set(missing_packages)

# The compiler of a conda environment has a C library of its own, which the system's headers and libraries do not fit.
set(conda_prefix $ENV{CONDA_PREFIX})
if(conda_prefix AND NOT DEFINED ENV{CONDA_BUILD})
  cmake_path(IS_PREFIX conda_prefix ${CMAKE_CXX_COMPILER} NORMALIZE compiler_is_condas)
  if(compiler_is_condas)
    list(APPEND CMAKE_PREFIX_PATH ${conda_prefix})
  endif()
endif()

# In each of these, `package` is Debian's name for what is looked for.
macro(lowland_need package found)
  if(NOT ${found})
    list(APPEND missing_packages ${package})
  endif()
endmacro()

macro(lowland_need_config package name)
  find_package(${name} ${ARGN} QUIET)
  lowland_need(${package} ${name}_FOUND)
endmacro()

# Further arguments go to lowland_find_plainly.
macro(lowland_need_module package prefix module)
  pkg_check_modules(${prefix} QUIET IMPORTED_TARGET ${module})
  if(NOT ${prefix}_FOUND AND ${ARGC} GREATER 3)
    lowland_find_plainly(${prefix} ${ARGN})
  endif()
  lowland_need(${package} ${prefix}_FOUND)
endmacro()

# For a library of headers alone. Its folder joins the include path of the `users`.
macro(lowland_need_header package users header)
  string(MAKE_C_IDENTIFIER LOWLAND_INCLUDE_${header} variable)
  find_path(${variable} ${header} ${ARGN})
  lowland_need(${package} ${variable})
  if(${variable})
    target_include_directories(${users} SYSTEM INTERFACE ${${variable}})
  endif()
endmacro()

# For a library whose pkg-config file is absent or broken, as in conda-forge. Without a LIBRARY, the header is all of it.
function(lowland_find_plainly prefix header)
  cmake_parse_arguments(PARSE_ARGV 2 given "" LIBRARY "")
  find_path(${prefix}_HEADERS ${header})
  if(given_LIBRARY)
    find_library(${prefix}_PLAIN_LIBRARY ${given_LIBRARY})
  endif()
  if(${prefix}_HEADERS AND (${prefix}_PLAIN_LIBRARY OR NOT given_LIBRARY))
    add_library(PkgConfig::${prefix} INTERFACE IMPORTED)
    target_include_directories(PkgConfig::${prefix} INTERFACE ${${prefix}_HEADERS})
    target_link_libraries(PkgConfig::${prefix} INTERFACE ${${prefix}_PLAIN_LIBRARY})
    set(${prefix}_LINK_LIBRARIES ${${prefix}_PLAIN_LIBRARY} PARENT_SCOPE)
    set(${prefix}_FOUND TRUE PARENT_SCOPE)
  endif()
endfunction()

add_library(lowland_numerical_dependencies INTERFACE)
# Some packages set this later, which would change the flags, and so compile all again, at the second configuring.
set(THREADS_PREFER_PTHREAD_FLAG ON)
find_package(Threads REQUIRED)
lowland_need_config(pkg-config PkgConfig)
lowland_need_config(libfmt-dev fmt)
lowland_need_config(libeigen3-dev Eigen3 NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4) # asked for 3.4, Eigen 5 would call itself unfit
  list(APPEND missing_packages libeigen3-dev)
endif()
lowland_need_config(libtbb-dev TBB)
lowland_need_module(libhwy-dev HWY libhwy>=1.0.3)
lowland_need_module(libopenblas-dev OPENBLAS openblas)
lowland_need_module(libnlopt-dev NLOPT nlopt)
include(cmake/spectra.cmake)
lowland_need_header(libnanoflann-dev lowland_numerical_dependencies nanoflann.hpp)
lowland_need_header(nlohmann-json3-dev lowland_numerical_dependencies nlohmann/json.hpp)
lowland_need_header(libsuitesparse-dev lowland_numerical_dependencies amd.h PATH_SUFFIXES suitesparse)
find_library(AMD_LIBRARY amd)
lowland_need(libsuitesparse-dev AMD_LIBRARY)
lowland_need_header(libmetis-dev lowland_numerical_dependencies metis.h)
find_library(METIS_LIBRARY metis)
lowland_need(libmetis-dev METIS_LIBRARY)

if(LOWLAND_PROGRAM)
  add_library(lowland_io_dependencies INTERFACE)
  lowland_need_module(libgdal-dev GDAL gdal)
  lowland_need_module(libmatio-dev MATIO matio matio.h LIBRARY matio)
  lowland_need_module(libhdf5-dev HDF5 hdf5 H5Epublic.h LIBRARY hdf5)
  lowland_need_module(libzip-dev ZIP libzip)
  lowland_need_module(zlib1g-dev ZLIB zlib)
  lowland_need_module(libcairo2-dev CAIRO cairo)
  lowland_need_module(libfontconfig-dev FONTCONFIG fontconfig)
  lowland_need_module(libcpp-httplib-dev HTTPLIB cpp-httplib httplib.h)
  if(HTTPLIB_CFLAGS MATCHES CPPHTTPLIB_OPENSSL_SUPPORT)
    # Its header then calls OpenSSL, which its pkg-config file does not say.
    lowland_need_module(libssl-dev CRYPTO libcrypto)
    target_link_libraries(PkgConfig::HTTPLIB INTERFACE ${CRYPTO_LINK_LIBRARIES})
  endif()
  lowland_need_header(libfast-float-dev lowland_io_dependencies fast_float/fast_float.h)
  lowland_need_header(libcli11-dev lowland_io_dependencies CLI/App.hpp)
  find_program(LOWLAND_NPM npm)
  lowland_need(npm LOWLAND_NPM)
endif()

if(LOWLAND_TESTS)
  lowland_need_config(libgtest-dev GTest)
endif()

if(LOWLAND_PYTHON)
  lowland_need_config(python3-dev Python 3.10 COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
endif()

if(missing_packages)
  list(REMOVE_DUPLICATES missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "Lowland needs libraries that are missing or too old. On Debian or Ubuntu, run:\n"
                      "  sudo apt-get install ${missing_packages}\n"
                      "Elsewhere, install your system's versions of these, and build again.")
endif()

target_link_libraries(lowland_numerical_dependencies INTERFACE
  Eigen3::Eigen TBB::tbb PkgConfig::HWY PkgConfig::OPENBLAS PkgConfig::NLOPT
  ${AMD_LIBRARY} ${METIS_LIBRARY} Threads::Threads ${CMAKE_DL_LIBS})
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  # Keeps fmt::format in <fmt/core.h>, which is the lighter header in the versions that Debian and Ubuntu have.
  target_compile_definitions(fmt::fmt INTERFACE FMT_DEPRECATED_HEAVY_CORE)
endif()
if(LOWLAND_PROGRAM)
  # Part of the C library on Debian, and a library of its own in conda-forge and on macOS.
  find_library(ICONV_LIBRARY iconv)
  if(NOT ICONV_LIBRARY)
    set(ICONV_LIBRARY "")
  endif()
  target_link_libraries(lowland_io_dependencies INTERFACE PkgConfig::GDAL PkgConfig::MATIO PkgConfig::ZIP PkgConfig::ZLIB
    PkgConfig::HDF5 ${ICONV_LIBRARY})
endif()
