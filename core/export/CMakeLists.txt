find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

add_library(linecover_export
  csv_writer.cc
  edge_list.cc
  geojson.cc
  gzip.cc
  legs.cc
  steps_table.cc
)
target_link_libraries(linecover_export
  PUBLIC linecover_core
  PRIVATE nlohmann_json::nlohmann_json ZLIB::ZLIB)
