# The parts of the command line that need no connection.
add_library(linecover_cli
  cli/files.cc
  cli/import_flags.cc
)
target_include_directories(linecover_cli PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(linecover_cli PUBLIC
  linecover_proto absl::status absl::statusor absl::str_format absl::strings)
