# The planner: from a network and a request to a plan.
find_package(nanoflann REQUIRED)
find_library(LEMON_LIBRARY NAMES liblemon.a lemon REQUIRED)

# LEMON 1.3.1's matching does not compile as C++20, and GCC sees its maps as maybe uninitialised.
add_library(linecover_lemon OBJECT graph/matching.cc)
set_target_properties(linecover_lemon PROPERTIES CXX_STANDARD 17)
target_include_directories(linecover_lemon PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(linecover_lemon PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

file(GLOB planner_sources CONFIGURE_DEPENDS
  model/*.cc timeline/*.cc partition/*.cc tours/*.cc transport/*.cc refine/*.cc refine/moves/*.cc
  open/*.cc smooth/*.cc replan/*.cc mission/*.cc)
add_library(linecover_core
  graph/digraph.cc
  graph/drift.cc
  graph/elimination.cc
  graph/flow.cc
  graph/hub_labels.cc
  graph/path_sample.cc
  graph/medoid.cc
  graph/oracle.cc
  graph/parity_join.cc
  graph/point_index.cc
  graph/ways.cc
  ${planner_sources}
  $<TARGET_OBJECTS:linecover_lemon>
)
target_link_libraries(linecover_core
  PUBLIC linecover_graph absl::time
  PRIVATE absl::flat_hash_set absl::inlined_vector nanoflann::nanoflann ${LEMON_LIBRARY})
# Joined, MEM and the search in refine/ and graph/ run a few percent slower. Each of the other three
# files repeats a name of another in its folder.
linecover_share_headers(linecover_core REUSE linecover_graph UNITY FOLDER
  ALONE graph refine open mission/replan.cc mission/search_window.cc model/long_lines.cc
        tours/merge_embed_merge.cc)
