#!/bin/bash
# Installs the Debian packages that the named jobs need (see packages.txt), if any are missing.
#   scripts/install-packages.sh build test
set -euo pipefail

wanted=$(awk -v jobs=" $* " '!/^#/ && index(jobs, " " $2 " ") { print $1 }' \
  "$(dirname "$0")/packages.txt")
if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so make sure that you have the likes of:" $wanted >&2
  exit 0
fi

missing=()
for package in $wanted; do
  status=$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null || true)
  grep -qx installed <<<"$status" || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
if [ "$(id -u)" != 0 ]; then
  if ! command -v sudo >/dev/null; then
    echo "As root, run: apt-get update && apt-get install ${missing[*]}" >&2
    exit 1
  fi
  as_root=(sudo "${as_root[@]}")
fi
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -qq -y --no-install-recommends --no-remove "${missing[@]}"

# Debian starts these on installing them. The tests run their own, so none is left listening.
if [ -d /run/systemd/system ]; then
  for service in postgresql prometheus; do
    [[ " ${missing[*]} " != *" $service "* ]] || "${as_root[@]}" systemctl disable --now "$service"
  done
fi
