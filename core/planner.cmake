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
  open/*.cc routes/*.cc smooth/*.cc follow/*.cc replan/*.cc mission/*.cc)
list(APPEND planner_sources
  graph/airspace.cc
  graph/digraph.cc
  graph/drift.cc
  graph/elimination.cc
  graph/flow.cc
  graph/hub_labels.cc
  graph/path_sample.cc
  graph/medoid.cc
  graph/oracle.cc
  graph/pair_cache.cc
  graph/parity_join.cc
  graph/point_index.cc
  graph/ways.cc
  graph/zone_map.cc
  $<TARGET_OBJECTS:linecover_lemon>
)
add_library(linecover_core ${planner_sources})
# The same with its assertions on, and those of the standard library, for the tests.
add_library(linecover_core_checked EXCLUDE_FROM_ALL ${planner_sources})
target_compile_options(linecover_core_checked PRIVATE -O1 -UNDEBUG -D_GLIBCXX_ASSERTIONS)
set_target_properties(linecover_core_checked PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
foreach(target IN ITEMS linecover_core linecover_core_checked)
  target_link_libraries(${target}
    PUBLIC linecover_graph absl::time
    PRIVATE absl::flat_hash_set absl::inlined_vector nanoflann::nanoflann ${LEMON_LIBRARY})
endforeach()
# Joined, MEM and the search in refine/, open/ and graph/ run a few percent slower. long_lines.cc
# repeats a name of another file in its folder.
set(alone graph refine open model/long_lines.cc tours/merge_embed_merge.cc mission/search.cc mission/recipes.cc mission/first_mission.cc mission/forecast.cc)
linecover_share_headers(linecover_core REUSE linecover_graph UNITY FOLDER ALONE ${alone})
linecover_share_headers(linecover_core_checked PRECOMPILE ${LINECOVER_COMMON_HEADERS}
  UNITY FOLDER ALONE ${alone})
