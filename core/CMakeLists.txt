# The network and what every other part needs.
add_library(linecover_graph
  base/fault.cc
  graph/geometry.cc
  graph/network.cc
  graph/network_builder.cc
)
target_include_directories(linecover_graph PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover_graph PUBLIC
  absl::flat_hash_map absl::function_ref absl::status absl::statusor absl::str_format absl::strings
  Threads::Threads)

add_subdirectory(import)
add_subdirectory(export)
include(planner.cmake)
