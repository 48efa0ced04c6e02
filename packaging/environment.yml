# Everything that `make demo`, `make test` and `make wheel` need, from conda-forge. The browser's tests also need Chromium.
#   conda env create -f packaging/environment.yml && conda activate lowland
name: lowland
channels:
  - conda-forge
dependencies:
  # Tools
  - gxx
  - make
  - ccache
  - patchelf
  - rattler-build
  - cmake
  - ninja
  - pkg-config
  - nodejs
  - python=3.12
  - pip
  - groff
  - gtest
  # The numerical library. Spectra is found by cmake/spectra.cmake.
  - eigen
  - fmt
  - libamd
  - libhwy
  - metis
  - nanoflann
  - nlohmann_json
  - nlopt
  - openblas
  - tbb-devel
  # Readers, figures, server and command line
  - cairo
  - cli11
  - cpp-httplib
  - fast_float
  - font-ttf-dejavu-sans-mono
  - libgdal-core
  - libgdal-hdf5
  - libgdal-jp2openjpeg
  - libgdal-netcdf
  - libmatio
  - hdf5
  - libzip
  - sqlite>=3.40 # PROJ asks for any, and an older one can overwrite the library that GDAL needs
  - zlib
  # Named by Cairo's pkg-config file.
  - expat
  - freetype
  - xorg-xorgproto
  # For the wheel: builds that link nothing under the GPL, and the oldest C library that NumPy's wheels run on.
  - libarchive=*=lgpl*
  - libspatialite=*=lgpl*
  - sysroot_linux-64=2.28
