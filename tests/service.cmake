find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

linecover_test(export_test DIRECTORIES core/export
  LIBRARIES linecover_export nlohmann_json::nlohmann_json ZLIB::ZLIB)
linecover_test(server_test DIRECTORIES server
  LIBRARIES linecover_handlers linecover_storage_proto linecover_thread_pool
            nlohmann_json::nlohmann_json)
linecover_test(clients_test DIRECTORIES clients LIBRARIES linecover_cli)
add_dependencies(clients_test linecoverd)

foreach(test IN ITEMS export_test server_test clients_test)
  linecover_share_headers(${test} UNITY TARGET)
endforeach()
