# Most of a file's compile time goes into the headers of the standard library, Abseil, Protocol
# Buffers and gRPC. This lets a target's files share that work.

option(LINECOVER_SHARE_HEADERS
  "Use precompiled headers and unity builds. Without them, a missing include shows" ON)

# What nearly every file includes.
set(LINECOVER_COMMON_HEADERS
  <algorithm> <array> <chrono> <cmath> <cstdint> <functional> <limits> <map> <memory> <mutex>
  <numeric> <optional> <queue> <span> <stop_token> <string> <utility> <variant> <vector>
  <absl/container/flat_hash_map.h> <absl/container/flat_hash_set.h>
  <absl/functional/function_ref.h> <absl/status/statusor.h> <absl/strings/str_cat.h>
  <absl/strings/str_format.h> <absl/strings/str_join.h> <absl/strings/str_split.h>)

# linecover_share_headers(target [PRECOMPILE header... | REUSE other] [UNITY FOLDER|TARGET]
#                         [ALONE path...])
#
# Call it once `target` has all its sources. It changes nothing for those who link the target.
#   PRECOMPILE  Headers to parse once for all its files. It pays from about four compilations.
#   REUSE       Takes those of `other`, which must be of the same kind and have the same flags.
#   UNITY       Compiles the files of each folder, or of the whole target, as one. They then see
#               each other's unnamed namespaces, so the names in those must differ.
#   ALONE       Files, or folders with all below them, that UNITY leaves out.
function(linecover_share_headers target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "REUSE;UNITY" "PRECOMPILE;ALONE")
  if(arg_UNPARSED_ARGUMENTS OR NOT "${arg_UNITY}" MATCHES "^(FOLDER|TARGET|)$")
    message(FATAL_ERROR "linecover_share_headers: wrong arguments: ${ARGV}")
  endif()
  if(NOT LINECOVER_SHARE_HEADERS)
    return()
  endif()

  if(arg_REUSE)
    target_precompile_headers(${target} REUSE_FROM ${arg_REUSE})
  elseif(arg_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE ${arg_PRECOMPILE})
  endif()
  if(NOT arg_UNITY)
    return()
  endif()

  # Groups by name, not batches by count, so that a new file cannot make two others meet.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes a joined source for a header, where a field of an unnamed namespace's type is a fault.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cc$")
  list(JOIN arg_ALONE "|" alone)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE file)
    cmake_path(RELATIVE_PATH file)
    cmake_path(GET file PARENT_PATH folder)
    if(arg_ALONE AND file MATCHES "^(${alone})(/|$)")
      continue()
    endif()
    set(group ${target})
    if(arg_UNITY STREQUAL "FOLDER" AND folder)
      string(MAKE_C_IDENTIFIER ${folder} group)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
