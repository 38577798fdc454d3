linecover_test(planner_test
  DIRECTORIES core/graph core/model core/timeline core/partition core/tours core/transport
              core/refine core/open core/follow core/replan core/smooth core/mission
  LIBRARIES linecover_core_checked linecover_thread_pool linecover_town)
target_compile_options(planner_test PRIVATE -UNDEBUG -D_GLIBCXX_ASSERTIONS)
target_sources(planner_test PRIVATE support/mixes.cc support/networks.cc support/oracles.cc
  support/reports.cc)
linecover_share_headers(planner_test
  PRECOMPILE ${LINECOVER_COMMON_HEADERS} <gmock/gmock.h> <gtest/gtest.h>)
