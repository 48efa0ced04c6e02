find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(OpenMP REQUIRED) # only to keep CHOLMOD from starting threads of its own
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy>=1.0.3)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(NLOPT REQUIRED IMPORTED_TARGET nlopt)
find_path(SUITESPARSE_INCLUDE cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)

add_library(lowland_numerical_dependencies INTERFACE)
target_include_directories(lowland_numerical_dependencies SYSTEM INTERFACE ${SUITESPARSE_INCLUDE})
target_link_libraries(lowland_numerical_dependencies INTERFACE
  Eigen3::Eigen TBB::tbb PkgConfig::HWY PkgConfig::FFTW PkgConfig::OPENBLAS PkgConfig::NLOPT
  ${CHOLMOD_LIBRARY} ${OpenMP_CXX_LIBRARIES})

if(LOWLAND_PROGRAM)
  pkg_check_modules(GDAL REQUIRED IMPORTED_TARGET gdal)
  pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)
  pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)
  pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)
  pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)
  pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
  add_library(lowland_io_dependencies INTERFACE)
  target_link_libraries(lowland_io_dependencies INTERFACE PkgConfig::GDAL PkgConfig::MATIO PkgConfig::ZIP PkgConfig::ZLIB)
endif()
