option(LINECOVER_FUZZ "Build linecover-fuzz; needs Clang and LINECOVER_SANITIZE" OFF)

add_library(linecover_fuzz_targets fuzz/main.cc fuzz/targets.cc)
target_link_libraries(linecover_fuzz_targets PUBLIC linecover_import)
linecover_share_headers(linecover_fuzz_targets REUSE linecover_graph)
if(LINECOVER_FUZZ)
  add_executable(linecover-fuzz fuzz/main.cc)
  target_link_libraries(linecover-fuzz PRIVATE linecover_fuzz_targets -fsanitize=fuzzer)
endif()

linecover_test(import_test DIRECTORIES core/import tools
  LIBRARIES linecover_fuzz_targets linecover_town)
linecover_share_headers(import_test UNITY TARGET)
target_compile_definitions(import_test PRIVATE
  LINECOVER_FUZZ_CORPUS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus")

add_executable(reading_bench bench/reading_main.cc)
target_link_libraries(reading_bench PRIVATE linecover_import)
