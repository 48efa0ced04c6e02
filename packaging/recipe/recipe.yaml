# The conda package: the Python package and the command. `make conda-package` builds and tests it with rattler-build.
package:
  name: lowland
  version: ${{ env.get("LOWLAND_VERSION") }}

source:
  path: ../..

build:
  number: 0
  script:
    - export CMAKE_GENERATOR=Ninja
    - export NODE_EXTRA_CA_CERTS="${SSL_CERT_FILE:-}" # npm fetches esbuild, perhaps through a proxy with its own certificate
    - ${{ PYTHON }} -m pip install . --no-deps --no-build-isolation --verbose

requirements:
  build:
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake
    - ninja
    - nodejs
    - pkg-config
  host:
    - python
    - pip
    - nanobind >=2.12
    - scikit-build-core >=1.0
    - cairo
    - cli11
    - cpp-httplib
    - eigen
    - expat
    - fast_float
    - fmt
    - fontconfig
    - freetype
    - libamd
    - libgdal-core
    - libgdal-hdf5 # so that the GDAL chosen has drivers for matio's HDF5
    - libgdal-netcdf
    - libhwy
    - libiconv
    - libmatio
    - hdf5
    - libzip
    - metis
    - nanoflann
    - nlohmann_json
    - nlopt
    - openblas
    - sqlite >=3.40
    - tbb-devel
    - xorg-xorgproto
    - zlib
  run:
    - python
    - numpy >=1.26
    - scikit-learn >=1.6
    - scipy >=1.11
    - font-ttf-dejavu-sans-mono # which holds DejaVu Sans
    - libgdal-hdf5
    - libgdal-jp2openjpeg
    - libgdal-netcdf
    - libopenblas
    - nlopt
    - sqlite >=3.40 # PROJ asks for any, and an older one overwrites the library that GDAL needs

tests:
  - script:
      - lowland sample scene --height 50 --width 60 -o scene.tif
      - lowland embed scene.tif -o run
      - env -u PROJ_DATA -u PROJ_LIB lowland info scene.tif | grep EPSG # as if the environment were not active
      - test -s run/embedding.tif
      - python -c "import lowland; assert lowland.load('run').embedding_.shape == (50, 60, 2)"

about:
  summary: Low-dimensional maps of hyperspectral scenes, collections of images and tables
  license: MIT
  license_file: LICENSE
