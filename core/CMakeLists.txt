# The network and what every other part needs.
add_library(linecover_graph
  base/fault.cc
  graph/geometry.cc
  graph/heading.cc
  graph/network.cc
  graph/network_builder.cc
  graph/opening_hours.cc
  graph/restriction_set.cc
  graph/turn_text.cc
)
target_include_directories(linecover_graph PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover_graph PUBLIC
  absl::flat_hash_map absl::function_ref absl::status absl::statusor absl::str_format absl::strings
  Threads::Threads)
linecover_share_headers(linecover_graph PRECOMPILE ${LINECOVER_COMMON_HEADERS} UNITY TARGET)

add_subdirectory(import)
add_subdirectory(export)
include(planner.cmake)
