find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto PATHS /usr/share/grpc-proto REQUIRED)

# Only the generated code, which is all that clang-tidy needs.
add_custom_target(linecover_generated)

# A library of the C++ code for FILES, which are named from ROOT: their messages or, with GRPC,
# their services.
function(linecover_proto_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg GRPC ROOT FILES)
  set(out ${CMAKE_CURRENT_BINARY_DIR})
  if(arg_GRPC)
    set(suffix .grpc.pb)
    set(generator --grpc_out=${out} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  else()
    set(suffix .pb)
    set(generator --cpp_out=${out})
  endif()
  list(TRANSFORM arg_FILES PREPEND ${arg_ROOT}/ OUTPUT_VARIABLE inputs)
  list(TRANSFORM arg_FILES REPLACE "^(.*)\\.proto$" "${out}/\\1${suffix}.cc" OUTPUT_VARIABLE sources)
  list(TRANSFORM sources REPLACE "\\.cc$" ".h" OUTPUT_VARIABLE headers)
  add_custom_command(
    OUTPUT ${sources} ${headers}
    COMMAND protobuf::protoc -I ${arg_ROOT} ${generator} ${inputs}
    DEPENDS ${inputs}
    VERBATIM)
  add_custom_target(${name}_code DEPENDS ${sources})
  add_dependencies(linecover_generated ${name}_code)
  add_library(${name} ${sources})
  add_dependencies(${name} ${name}_code)
  target_include_directories(${name} SYSTEM PUBLIC ${out})
  target_link_libraries(${name} PUBLIC protobuf::libprotobuf)
  target_compile_options(${name} PRIVATE -O1)
endfunction()

linecover_proto_library(linecover_proto ROOT ${CMAKE_CURRENT_SOURCE_DIR} FILES
  linecover/v1/geometry.proto
  linecover/v1/graph.proto
  linecover/v1/import.proto
  linecover/v1/orders.proto
  linecover/v1/plan.proto
  linecover/v1/planner_service.proto
  linecover/v1/request.proto
  linecover/v1/status.proto
)

linecover_proto_library(linecover_grpc GRPC ROOT ${CMAKE_CURRENT_SOURCE_DIR} FILES
  linecover/v1/planner_service.proto)
target_link_libraries(linecover_grpc PUBLIC linecover_proto gRPC::grpc++)

linecover_proto_library(linecover_storage_proto ROOT ${CMAKE_CURRENT_SOURCE_DIR} FILES
  linecover/storage/v1/catalog.proto linecover/storage/v1/storage.proto)
target_link_libraries(linecover_storage_proto PUBLIC linecover_proto)

linecover_proto_library(linecover_rpc_status_proto ROOT ${CMAKE_CURRENT_SOURCE_DIR} FILES
  google/rpc/error_details.proto google/rpc/status.proto)

# gRPC serves health checks itself, but reflection lists them only if their descriptor is linked.
linecover_proto_library(linecover_health_proto ROOT ${GRPC_PROTO_DIR} FILES
  grpc/health/v1/health.proto)

# gRPC's own reflection is v1alpha alone.
linecover_proto_library(linecover_reflection_proto ROOT ${GRPC_PROTO_DIR} FILES
  grpc/reflection/v1/reflection.proto)
linecover_proto_library(linecover_reflection_grpc GRPC ROOT ${GRPC_PROTO_DIR} FILES
  grpc/reflection/v1/reflection.proto)
target_link_libraries(linecover_reflection_grpc PUBLIC linecover_reflection_proto gRPC::grpc++)
