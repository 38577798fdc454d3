# A project of someone else's, which uses an installed linecover. PARTS is what it asks for.
cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES CXX)

find_package(linecover 0.1 REQUIRED COMPONENTS ${PARTS})

if(TARGET linecover::import AND TARGET linecover::export)
  add_executable(embedded embedded.cc)
  target_link_libraries(embedded PRIVATE linecover::core linecover::import linecover::export)
endif()
if(TARGET linecover::client)
  add_executable(remote plan.cc)  # The test copies it from clients/cpp/examples.
  target_link_libraries(remote PRIVATE linecover::client)
endif()
