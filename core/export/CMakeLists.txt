find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
find_path(LEAFLET_DIR leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
find_file(LEAFLET_COPYRIGHT copyright PATHS /usr/share/doc/libjs-leaflet NO_DEFAULT_PATH REQUIRED)

# The scripts that follow `stem` become one, in their order.
function(embed_page output name stem)
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/page/ OUTPUT_VARIABLE scripts)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DLEAFLET_DIR=${LEAFLET_DIR} -DLEAFLET_COPYRIGHT=${LEAFLET_COPYRIGHT}
            "-DSCRIPTS=${scripts}" -DOUTPUT=${output} -DNAME=${name}
            -DSTEM=${CMAKE_CURRENT_SOURCE_DIR}/${stem} -P ${CMAKE_CURRENT_SOURCE_DIR}/page/embed.cmake
    DEPENDS page/embed.cmake ${stem}.css ${stem}.html ${scripts}
            ${LEAFLET_DIR}/leaflet.css ${LEAFLET_DIR}/leaflet.min.js
    VERBATIM)
endfunction()
embed_page(page_assets.cc kPlanPage page/page
  text.js clock.js model.js cues.js activity.js store.js pen.js labels.js scene.js
  pins.js map.js figures.js axis.js gantt.js roster.js progress.js flights.js lists.js player.js
  spelling.js search.js download.js print.js sheets.js link.js main.js)
embed_page(service_assets.cc kServicePage service/service text.js spelling.js ../service/service.js)

add_library(linecover_export
  colours.cc
  csv_writer.cc
  cues/cue.cc
  cues/cue_table.cc
  cues/cues.cc
  cues/junctions.cc
  cues/words.cc
  edge_list.cc
  features.cc
  geojson.cc
  gpx.cc
  gzip.cc
  html.cc
  kml.cc
  legs.cc
  markup.cc
  orders/flight.cc
  orders/mavlink.cc
  orders/nav2_waypoints.cc
  orders/orders.cc
  orders/qgc_plan.cc
  orders/vda5050.cc
  orders/vda_vehicle.cc
  orders/wpml.cc
  page/data.cc
  page/flights_data.cc
  page/priorities_data.cc
  page/sheets_data.cc
  page_assets.cc
  service/service_columns.cc
  service/service_files.cc
  service/service_page.cc
  service_assets.cc
  sheet.cc
  steps_table.cc
  style.cc
  svg.cc
  text_columns.cc
  waypoints.cc
  zip.cc
)
target_link_libraries(linecover_export
  PUBLIC linecover_core
  PRIVATE absl::flat_hash_set absl::inlined_vector nlohmann_json::nlohmann_json ZLIB::ZLIB
          ${MINIZIP_LIBRARY})
linecover_share_headers(linecover_export REUSE linecover_graph UNITY FOLDER 
  ALONE page_assets.cc service_assets.cc)
