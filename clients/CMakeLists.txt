find_package(CLI11 REQUIRED)
find_package(yaml-cpp REQUIRED)

add_library(linecover_client cpp/client.cc)
target_include_directories(linecover_client PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover_client
  PUBLIC linecover_proto absl::status absl::statusor
  PRIVATE linecover_grpc absl::strings)

# The parts of the command line that need no connection.
add_library(linecover_cli
  cli/fields.cc
  cli/files.cc
  cli/import_flags.cc
  cli/outputs.cc
  cli/request_flags.cc
  cli/summary.cc
  cli/values.cc
)
target_include_directories(linecover_cli PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover_cli PUBLIC
  linecover_proto absl::status absl::statusor absl::str_format absl::strings absl::time yaml-cpp)

add_executable(linecover
  cli/command_line.cc
  cli/commands.cc
  cli/connection.cc
  cli/main.cc
  cli/private_server.cc
)
target_compile_definitions(linecover PRIVATE LINECOVER_VERSION="${PROJECT_VERSION}")
target_link_libraries(linecover PRIVATE linecover_cli linecover_client CLI11::CLI11)
add_dependencies(linecover linecoverd)
