find_package(OpenSSL REQUIRED)
find_package(prometheus-cpp REQUIRED)
find_package(spdlog REQUIRED)

add_library(linecover_thread_pool thread_pool.cc)
target_link_libraries(linecover_thread_pool PUBLIC linecover_graph)

# The API's behaviour, without gRPC.
add_library(linecover_handlers
  export_handlers.cc
  graph_conversion.cc
  graph_handlers.cc
  ids.cc
  import_conversion.cc
  paging.cc
  plan_conversion.cc
  plan_json.cc
  planning_handlers.cc
  request_conversion.cc
  store.cc
  stored_plan_handlers.cc
  text.cc
  wire_status.cc
)
target_link_libraries(linecover_handlers
  PUBLIC linecover_core linecover_import linecover_proto linecover_rpc_status_proto
  PRIVATE linecover_export OpenSSL::Crypto absl::flat_hash_set)

add_executable(linecoverd main.cc server.cc telemetry.cc)
target_compile_definitions(linecoverd PRIVATE LINECOVER_VERSION="${PROJECT_VERSION}")
target_link_libraries(linecoverd PRIVATE
  linecover_grpc linecover_handlers linecover_health_proto linecover_thread_pool
  absl::flags absl::flags_parse gRPC::grpc++_reflection prometheus-cpp::pull spdlog::spdlog)
