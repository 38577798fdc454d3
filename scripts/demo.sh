#!/bin/bash
# Starts a server, plans MAP or else a generated town on it, and says where the result is.
#   scripts/demo.sh BUILD_DIRECTORY [MAP]
set -euo pipefail

bin=$1/bin
out=$1/demo
map=${2:-}
mkdir -p "$out"
rm -f "$out"/{steps.csv,plan.json,plan.geojson}
if [ -z "$map" ]; then
  map=$out/town.csv
  "$bin/linecover-town" --out "$map"
fi

exec 3< <(exec "$bin/linecoverd" --listen 127.0.0.1:0 --metrics-listen= 2>"$out/server.log")
server=$!
trap 'kill "$server" 2>/dev/null && wait "$server"' EXIT
if ! read -r -u 3 line; then
  cat "$out/server.log" >&2
  exit 1
fi
address=${line#grpc=}
echo "linecoverd is listening on $address"

graph=$("$bin/linecover" graph load --server "$address" --json -- "$map")
outputs=(--out "$out/steps.csv" --out "$out/plan.json")
grep -q FRAME_UNPLACED <<<"$graph" || outputs+=(--out "$out/plan.geojson")
id=$(sed -n 's/^ *"id": "\(g-[0-9a-f]*\)".*/\1/p' <<<"$graph")
"$bin/linecover" plan "$id" --server "$address" "${outputs[@]}"

echo
echo "The plan is in $out/. steps.csv has every step of every robot."
[ ! -e "$out/plan.geojson" ] || echo "Open plan.geojson in QGIS or any GeoJSON viewer to see it."
