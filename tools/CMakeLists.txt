add_library(linecover_town town.cc)
target_link_libraries(linecover_town PUBLIC linecover_graph)
linecover_share_headers(linecover_town REUSE linecover_graph)

add_executable(linecover-town town_main.cc)
target_link_libraries(linecover-town PRIVATE linecover_town absl::flags absl::flags_parse)
