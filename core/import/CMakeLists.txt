find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)

add_library(linecover_import
  carplib.cc
  columns.cc
  edge_list.cc
  edge_properties.cc
  import.cc
  osm.cc
  osm_rules.cc
  table.cc
  text.cc
  unpack.cc
  wkt.cc
)
target_include_directories(linecover_import SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR})
target_link_libraries(linecover_import
  PUBLIC linecover_graph
  PRIVATE absl::cleanup absl::flat_hash_set BZip2::BZip2 EXPAT::EXPAT ZLIB::ZLIB ${MINIZIP_LIBRARY})
