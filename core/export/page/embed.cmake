# Puts a page together and writes it to OUTPUT as the C++ that assets.h declares.
#   cmake -DLEAFLET_DIR=... -DLEAFLET_COPYRIGHT=... "-DSCRIPTS=a.js;b.js" -DOUTPUT=...
#         -DNAME=kPlanPage -DSTEM=path/of/html/and/css -P embed.cmake
cmake_minimum_required(VERSION 3.25)

# Leaflet's licence asks that its notice go with each copy, and every page is one.
file(READ ${LEAFLET_COPYRIGHT} copyright)
string(REGEX MATCH "\nCopyright:\n( [^\n]*\n)+" holders "${copyright}")
string(REGEX MATCH "\nLicense: BSD-2-clause\n( [^\n]*\n)+" terms "${copyright}")
if(NOT holders OR NOT terms)
  set(holders "\n${copyright}")  # Not in Debian's format, so all of it is the notice.
endif()
string(REPLACE "\n .\n" "\n\n" notice "Leaflet${holders}${terms}")

file(READ ${LEAFLET_DIR}/leaflet.css STYLE)
file(READ ${LEAFLET_DIR}/leaflet.min.js SCRIPT)
# Their source maps and images do not come along.
string(REGEX REPLACE "/\\*# sourceMappingURL=[^\n]*" "" STYLE "${STYLE}")
string(REGEX REPLACE "url\\([^)]*\\)" "none" STYLE "${STYLE}")
string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" SCRIPT "${SCRIPT}")

file(READ ${STEM}.css text)
string(APPEND STYLE "\n${text}")
set(SCRIPT "'use strict';\n/*! ${notice}*/\n${SCRIPT}\n")
foreach(script IN LISTS SCRIPTS)
  file(READ ${script} text)
  string(APPEND SCRIPT "\n${text}")
endforeach()
string(SHA256 style_hash "${STYLE}")
string(SHA256 script_hash "${SCRIPT}")

file(READ ${STEM}.html page)
string(REPLACE "@STYLE@" "${STYLE}" page "${page}")
string(REPLACE "@SCRIPT@" "${SCRIPT}" page "${page}")
file(WRITE ${OUTPUT} "#include \"core/export/page/assets.h\"
namespace linecover {
const PageAssets ${NAME} = {R\"page(${page})page\", \"${style_hash}\", \"${script_hash}\"};
}
")
