include(GNUInstallDirs)
find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(GDAL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
find_library(SECCOMP_LIBRARY seccomp REQUIRED)
find_library(UCHARDET_LIBRARY uchardet REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)

file(GLOB import_sources CONFIGURE_DEPENDS *.cc flight/*.cc given/*.cc grid/*.cc osm/*.cc routes/*.cc shared/*.cc table/*.cc vector/*.cc)
add_library(linecover_import ${import_sources} vector/gdal/client.cc)
set_source_files_properties(vector/gdal/client.cc PROPERTIES
  COMPILE_DEFINITIONS LINECOVER_INSTALL_BINDIR="${CMAKE_INSTALL_FULL_BINDIR}")
target_include_directories(linecover_import SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR})
target_link_libraries(linecover_import
  PUBLIC linecover_graph
  PRIVATE absl::cleanup absl::flat_hash_set absl::inlined_vector BZip2::BZip2 EXPAT::EXPAT PNG::PNG
          nlohmann_json::nlohmann_json yaml-cpp ZLIB::ZLIB ${MINIZIP_LIBRARY} ${UCHARDET_LIBRARY})
linecover_share_headers(linecover_import REUSE linecover_graph UNITY FOLDER)

# The only program that links GDAL; vector/gdal/client.h says why. It goes wherever linecoverd goes.
add_executable(linecover-gdal vector/gdal/main.cc vector/gdal/raster.cc vector/gdal/sandbox.cc)
target_include_directories(linecover-gdal PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover-gdal PRIVATE GDAL::GDAL ${SECCOMP_LIBRARY})
if(LINECOVER_SANITIZE)
  target_compile_definitions(linecover-gdal PRIVATE LINECOVER_SANITIZED)
endif()
add_dependencies(linecover_import linecover-gdal)
