find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(yaml-cpp REQUIRED)

add_library(linecover_client
  cpp/client.cc
  cpp/errors.cc
  cpp/files.cc
  cpp/internal/credentials.cc
  cpp/internal/transport.cc
)
target_include_directories(linecover_client PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover_client
  PUBLIC linecover_proto absl::status absl::statusor absl::time
  PRIVATE linecover_grpc absl::cord absl::strings OpenSSL::Crypto)
linecover_share_headers(linecover_client UNITY TARGET)

add_executable(client_example cpp/examples/plan.cc)
target_include_directories(client_example PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(client_example PRIVATE linecover_client)

# The parts of the command line that its tests link.
add_library(linecover_cli
  cli/commands/comparison.cc
  cli/connection/interrupt.cc
  cli/connection/private_server.cc
  cli/files.cc
  cli/flags/fields.cc
  cli/flags/flag.cc
  cli/flags/import_flags.cc
  cli/flags/keyed_values.cc
  cli/flags/output_flags.cc
  cli/flags/plan_flags.cc
  cli/flags/request_flags.cc
  cli/flags/robot_flags.cc
  cli/flags/server_flags.cc
  cli/flags/values.cc
  cli/print/console.cc
  cli/print/json.cc
  cli/print/replan_rows.cc
  cli/print/status_line.cc
  cli/print/status_rows.cc
  cli/print/summary.cc
  cli/print/text.cc
)
target_link_libraries(linecover_cli PUBLIC
  linecover_client absl::cord absl::str_format absl::strings Threads::Threads yaml-cpp)
linecover_share_headers(linecover_cli UNITY TARGET)

add_executable(linecover
  cli/commands/assign.cc
  cli/commands/audit.cc
  cli/commands/cancel.cc
  cli/commands/compare.cc
  cli/commands/convert.cc
  cli/commands/delete.cc
  cli/commands/delivery.cc
  cli/commands/export.cc
  cli/commands/extend.cc
  cli/commands/get.cc
  cli/commands/graph_delete.cc
  cli/commands/graph_get.cc
  cli/commands/graph_list.cc
  cli/commands/graph_load.cc
  cli/commands/graph_patch.cc
  cli/commands/list.cc
  cli/commands/partition.cc
  cli/commands/plan.cc
  cli/commands/replan.cc
  cli/commands/requests.cc
  cli/commands/review.cc
  cli/commands/score.cc
  cli/commands/tours.cc
  cli/commands/wait.cc
  cli/connection/connection.cc
  cli/flags/command_line.cc
  cli/main.cc
)
target_compile_definitions(linecover PRIVATE LINECOVER_VERSION="${PROJECT_VERSION}")
target_link_libraries(linecover PRIVATE linecover_cli CLI11::CLI11)
add_dependencies(linecover linecoverd)
# CLI11 is slow to compile, and an edit to a command need not wait for it.
linecover_share_headers(linecover UNITY TARGET ALONE cli/flags/command_line.cc)

# The command line spends its time in the server, so optimising it further only slows the build.
target_compile_options(linecover_cli PRIVATE -O1)
target_compile_options(linecover PRIVATE -O1)
