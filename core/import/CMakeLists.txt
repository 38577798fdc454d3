include(GNUInstallDirs)
find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(GDAL REQUIRED)
find_package(PNG REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
find_library(SECCOMP_LIBRARY seccomp REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)

add_library(linecover_import
  format.cc
  grid/chains.cc
  grid/clearance.cc
  grid/grid_network.cc
  grid/image.cc
  grid/occupancy_grid.cc
  grid/voronoi.cc
  idle_options.cc
  import.cc
  osm/osm.cc
  osm/way_rules.cc
  shared/columns.cc
  shared/edge_properties.cc
  shared/encoding.cc
  shared/rows.cc
  shared/table.cc
  shared/text.cc
  shared/topology.cc
  shared/wkt.cc
  shared/xml.cc
  table/carplib.cc
  table/csv.cc
  table/edge_list.cc
  table/graphml.cc
  unpack.cc
  vector/gdal/client.cc
  vector/vector_layer.cc
)
set_source_files_properties(vector/gdal/client.cc PROPERTIES
  COMPILE_DEFINITIONS LINECOVER_INSTALL_BINDIR="${CMAKE_INSTALL_FULL_BINDIR}")
target_include_directories(linecover_import SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR})
target_link_libraries(linecover_import
  PUBLIC linecover_graph
  PRIVATE absl::cleanup absl::flat_hash_set absl::inlined_vector BZip2::BZip2 EXPAT::EXPAT PNG::PNG
          yaml-cpp ZLIB::ZLIB ${MINIZIP_LIBRARY})
linecover_share_headers(linecover_import REUSE linecover_graph UNITY FOLDER)

# The only program that links GDAL; vector/gdal/client.h says why. It goes wherever linecoverd goes.
add_executable(linecover-gdal vector/gdal/main.cc vector/gdal/sandbox.cc)
target_include_directories(linecover-gdal PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover-gdal PRIVATE GDAL::GDAL ${SECCOMP_LIBRARY})
if(LINECOVER_SANITIZE)
  target_compile_definitions(linecover-gdal PRIVATE LINECOVER_SANITIZED)
endif()
add_dependencies(linecover_import linecover-gdal)
