add_library(linecover_thread_pool thread_pool.cc)
target_link_libraries(linecover_thread_pool PUBLIC linecover_graph)

# The API's behaviour, without gRPC.
add_library(linecover_handlers
  import_conversion.cc
  text.cc
)
target_link_libraries(linecover_handlers PUBLIC linecover_graph linecover_proto)
