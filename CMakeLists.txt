cmake_minimum_required(VERSION 3.25)
project(linecover VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Plans how robot fleets cover every line of a network")

find_package(GTest QUIET)
option(LINECOVER_BUILD_TESTS "Build the tests; the default where GoogleTest is found" ${GTest_FOUND})
set(LINECOVER_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra -Werror)
# GCC packs the two halves of a Cost into one register by way of memory, which stalls each search.
add_compile_options(-fno-tree-slp-vectorize)
if(LINECOVER_SANITIZE)
  add_compile_options(-fsanitize=${LINECOVER_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -UNDEBUG)
  # With it, protobuf's headers lay out maps otherwise than Debian's library does.
  add_compile_options(-U__SANITIZE_THREAD__)
  add_link_options(-fsanitize=${LINECOVER_SANITIZE})
endif()

find_package(Threads REQUIRED)
find_package(absl REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC REQUIRED)

include(cmake/share-headers.cmake)

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(server)
add_subdirectory(clients)
add_subdirectory(tools)

include(cmake/install.cmake)
include(cmake/deb.cmake)

if(LINECOVER_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
