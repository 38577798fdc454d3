find_package(GTest REQUIRED)
include(GoogleTest)

# One test program from every *_test.cc in DIRECTORIES, linked with LIBRARIES.
function(linecover_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "DIRECTORIES;LIBRARIES")
  list(TRANSFORM arg_DIRECTORIES APPEND /*_test.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${arg_DIRECTORIES})
  add_executable(${name} ${sources})
  # Tests spend their time in the libraries, so optimising them only slows the build.
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS *.cmake)
foreach(suite IN LISTS suites)
  include(${suite})
endforeach()
