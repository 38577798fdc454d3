#!/bin/bash
# Plans a square block in a scratch folder, and checks that each side is covered once. The map is a
# GIS layer in a projected CRS, so it takes linecoverd, linecover-gdal and PROJ's tables to read.
#   plan-mission.sh LINECOVER [FLAG]...
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

side() {
  echo "{\"type\": \"Feature\", \"properties\": {\"id\": \"$1\"},
         \"geometry\": {\"type\": \"LineString\", \"coordinates\": [[$2], [$3]]}}"
}
cat >block.geojson <<END
{"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:32632"}},
 "features": [$(side south 500000,5000000 500100,5000000),
              $(side east 500100,5000000 500100,5000100),
              $(side north 500100,5000100 500000,5000100),
              $(side west 500000,5000100 500000,5000000)]}
END

"$1" plan block.geojson --teams 1 --robots 1 --time-limit 0.1s --out steps.csv "${@:2}"
covered=$(awk -F, '$8 == "cover" { print $5 }' steps.csv | sort | xargs)
echo "covered: $covered"
[ "$covered" = "east north south west" ]
