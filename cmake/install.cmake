# What `cmake --install` installs: the component "runtime" has the programs and the API's protos,
# and "development" the libraries, their headers and the CMake package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Each program looks for the next beside itself.
install(TARGETS linecover linecoverd linecover-gdal COMPONENT runtime)
set(proto_dir ${CMAKE_INSTALL_DATADIR}/linecover/proto)
install(DIRECTORY proto/linecover/v1 DESTINATION ${proto_dir}/linecover COMPONENT runtime)
install(DIRECTORY proto/google DESTINATION ${proto_dir} COMPONENT runtime)

# linecoverd holds a copy of Leaflet, for its pages.
install(FILES ${LEAFLET_COPYRIGHT} DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME leaflet-copyright
  COMPONENT runtime)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/linecover)
# Users of the installed libraries need not have these.
set(header_only nanoflann::nanoflann nlohmann_json::nlohmann_json)

# Installs `target` and those of our libraries that it links, unless an earlier part holds them.
function(linecover_install_library target part)
  get_target_property(installed ${target} LINECOVER_PART)
  if(installed)
    return()
  endif()
  get_target_property(links ${target} INTERFACE_LINK_LIBRARIES)
  get_property(includes TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
  get_property(system_includes TARGET ${target} PROPERTY INTERFACE_SYSTEM_INCLUDE_DIRECTORIES)
  foreach(library IN LISTS header_only)
    list(TRANSFORM links REPLACE "^\\$<LINK_ONLY:${library}>$" "$<BUILD_INTERFACE:\\0>")
  endforeach()
  list(TRANSFORM includes REPLACE "^/.+" "$<BUILD_INTERFACE:\\0>")
  list(TRANSFORM system_includes REPLACE "^/.+" "$<BUILD_INTERFACE:\\0>")
  string(REGEX REPLACE "^linecover_" "" name ${target})
  if(NOT name STREQUAL part)
    set(name internal_${name})
  endif()
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name}
    INTERFACE_COMPILE_FEATURES $<INSTALL_INTERFACE:cxx_std_20>
    INTERFACE_INCLUDE_DIRECTORIES "${includes}"
    INTERFACE_LINK_LIBRARIES "${links}"
    INTERFACE_SYSTEM_INCLUDE_DIRECTORIES "${system_includes}"
    LINECOVER_PART ${part})
  install(TARGETS ${target} EXPORT linecover-${part}
    ARCHIVE COMPONENT development
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  string(REGEX MATCHALL "linecover_[a-z_]+" ours "${links}")
  foreach(library IN LISTS ours)
    if(TARGET ${library})
      linecover_install_library(${library} ${part})
    endif()
  endforeach()
endfunction()

foreach(part IN ITEMS core import export client)
  linecover_install_library(linecover_${part} ${part})
  install(EXPORT linecover-${part} NAMESPACE linecover:: DESTINATION ${package_dir}
    COMPONENT development)
endforeach()

configure_file(cmake/install-headers.cmake.in install-headers.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install-headers.cmake COMPONENT development)

configure_package_config_file(cmake/linecover-config.cmake.in linecover-config.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS proto_dir NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(linecover-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/linecover-config.cmake
  ${PROJECT_BINARY_DIR}/linecover-config-version.cmake
  DESTINATION ${package_dir} COMPONENT development)
