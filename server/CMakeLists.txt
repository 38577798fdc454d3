find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(prometheus-cpp REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(libpq REQUIRED IMPORTED_TARGET libpq)
pkg_check_modules(libzstd REQUIRED IMPORTED_TARGET libzstd)

add_library(linecover_thread_pool thread_pool.cc)
target_link_libraries(linecover_thread_pool PUBLIC linecover_graph)

# The API's behaviour, without gRPC.
add_library(linecover_handlers
  admission.cc
  demand.cc
  export_handlers.cc
  files.cc
  graph_conversion.cc
  graph_handlers.cc
  ids.cc
  import_conversion.cc
  machine.cc
  paging.cc
  plan_conversion.cc
  plan_json.cc
  planning_handlers.cc
  request_conversion.cc
  store/archive.cc
  store/cache.cc
  store/directory_archive.cc
  store/memory_archive.cc
  store/network_codec.cc
  store/plan_codec.cc
  store/postgres.cc
  store/postgres_archive.cc
  store/record.cc
  store/store.cc
  store/stored.cc
  stored_plan_handlers.cc
  text.cc
  tokens.cc
  wire_status.cc
)
target_link_libraries(linecover_handlers
  PUBLIC linecover_core linecover_import linecover_proto linecover_rpc_status_proto
  PRIVATE linecover_export linecover_storage_proto OpenSSL::Crypto PkgConfig::libpq
          PkgConfig::libzstd absl::flat_hash_set)

add_executable(linecoverd
  backend.cc
  chores.cc
  handler_table.cc
  log.cc
  main.cc
  options.cc
  parse.cc
  reactors.cc
  served_call.cc
  server.cc
  service.cc
  stalls.cc
  telemetry.cc
  tls.cc
)
target_compile_definitions(linecoverd PRIVATE LINECOVER_VERSION="${PROJECT_VERSION}")
target_link_libraries(linecoverd PRIVATE
  linecover_grpc linecover_handlers linecover_health_proto linecover_thread_pool
  absl::flags absl::flags_parse gRPC::grpc++_reflection nlohmann_json::nlohmann_json OpenSSL::SSL
  prometheus-cpp::pull spdlog::spdlog)
