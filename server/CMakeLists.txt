find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(prometheus-cpp REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(libmicrohttpd REQUIRED IMPORTED_TARGET libmicrohttpd)
pkg_check_modules(libpq REQUIRED IMPORTED_TARGET libpq)
pkg_check_modules(libzstd REQUIRED IMPORTED_TARGET libzstd)

add_library(linecover_thread_pool thread_pool.cc)
target_link_libraries(linecover_thread_pool PUBLIC linecover_graph)
linecover_share_headers(linecover_thread_pool REUSE linecover_graph)

linecover_proto_library(linecover_wire_proto ROOT ${CMAKE_CURRENT_SOURCE_DIR} FILES
  search/wire.proto)

# The API's behaviour, without gRPC.
add_library(linecover_handlers
  access/caller.cc
  access/tokens.cc
  convert/clean_text.cc
  convert/graph_conversion.cc
  convert/graph_patch.cc
  convert/import_conversion.cc
  convert/orders_conversion.cc
  convert/plan_conversion.cc
  convert/plan_json.cc
  convert/request_conversion.cc
  convert/vector_files.cc
  handlers/audit_handler.cc
  handlers/catalog_handlers.cc
  handlers/export_handlers.cc
  handlers/graph_handlers.cc
  handlers/job_handlers.cc
  handlers/making.cc
  handlers/paging.cc
  handlers/planning_handlers.cc
  handlers/request_ids.cc
  handlers/stored_plan_handlers.cc
  jobs/attempt.cc
  jobs/job_runner.cc
  jobs/lease.cc
  load/admission.cc
  load/estimate.cc
  load/memory_meter.cc
  load/process_resources.cc
  observe/trace_context.cc
  rpc/wire_status.cc
  search/channel.cc
  search/planning.cc
  search/search_process.cc
  search/searches.cc
  search/serve_searches.cc
  store/archive.cc
  store/cache.cc
  store/catalog_file.cc
  store/clock.cc
  store/directory_archive.cc
  store/directory_clock.cc
  store/disk.cc
  store/ids.cc
  store/memory_archive.cc
  store/memory_catalog.cc
  store/network_codec.cc
  store/plan_codec.cc
  store/plan_entry.cc
  store/postgres.cc
  store/postgres_archive.cc
  store/postgres_catalog.cc
  store/postgres_schema.cc
  store/quotas.cc
  store/record.cc
  store/shared_store.cc
  store/store.cc
  store/store_entries.cc
  store/store_graphs.cc
  store/store_plans.cc
  store/stored.cc
)
target_link_libraries(linecover_handlers
  PUBLIC linecover_core linecover_import linecover_proto linecover_rpc_status_proto
         linecover_storage_proto linecover_thread_pool absl::cord
  PRIVATE linecover_export linecover_wire_proto OpenSSL::Crypto PkgConfig::libpq
          PkgConfig::libzstd absl::flat_hash_set)
linecover_share_headers(linecover_handlers UNITY FOLDER
  PRECOMPILE ${LINECOVER_COMMON_HEADERS} <linecover/v1/planner_service.pb.h>)

add_executable(linecoverd
  access/tls.cc
  backend.cc
  chores.cc
  load/metered_new.cc
  load/stalls.cc
  main.cc
  observe/log.cc
  observe/metrics_endpoint.cc
  observe/samples.cc
  observe/telemetry.cc
  options.cc
  rpc/handler_table.cc
  rpc/parse_request.cc
  rpc/reactors.cc
  rpc/reflection.cc
  rpc/served_call.cc
  rpc/service.cc
  server.cc
)
target_compile_definitions(linecoverd PRIVATE LINECOVER_VERSION="${PROJECT_VERSION}")
target_link_libraries(linecoverd PRIVATE
  linecover_grpc linecover_handlers linecover_health_proto linecover_reflection_grpc
  absl::flags absl::flags_parse gRPC::grpc++_reflection nlohmann_json::nlohmann_json OpenSSL::SSL
  PkgConfig::libmicrohttpd prometheus-cpp::core spdlog::spdlog)
linecover_share_headers(linecoverd UNITY TARGET ALONE load/metered_new.cc)
