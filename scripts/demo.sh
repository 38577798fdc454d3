#!/bin/bash
# Starts a server, plans MAP or else a generated town on it, and ends with the plan's page.
#   scripts/demo.sh BUILD_DIRECTORY [MAP]
set -euo pipefail

bin=$1/bin
out=$1/demo
map=${2:-}
mkdir -p "$out"
rm -f "$out"/{steps.csv,plan.json,plan.geojson,plan.html}
if [ -z "$map" ]; then
  map=$out/town.csv
  "$bin/linecover-town" --km 500 --out "$map"
fi

exec 3< <(exec "$bin/linecoverd" --listen 127.0.0.1:0 --metrics-listen= --store :memory: \
  2>"$out/server.log")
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
"$bin/linecover" plan "$id" --server "$address" "${outputs[@]}" --out "$out/plan.html"

echo
echo "The plan is in $out/. steps.csv has every step of every robot."
page=$(realpath "$out/plan.html")
echo "To see it, open this page in a browser: $page"
if [ -t 1 ] && [ -n "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ] && command -v xdg-open >/dev/null; then
  setsid --fork xdg-open "$page" >/dev/null 2>&1 3<&-
fi
