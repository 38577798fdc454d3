#!/bin/bash
# Installs the programs that only tests need and that Debian lacks, from conda-forge, into a folder.
# Without micromamba it does nothing, and their tests are skipped unless they are on PATH.
#   scripts/install-programs.sh build-programs
set -euo pipefail

programs="etcd geckodriver grpcurl kubernetes-client kubernetes-server"
if grep -qsx "$programs" "$1/complete"; then exit 0; fi
if ! command -v micromamba >/dev/null; then
  echo "There is no micromamba, so these are not installed for the tests: $programs" >&2
  exit 0
fi
echo "Installing $programs into $1"
rm -rf "$1"
micromamba create --yes --quiet --prefix "$(realpath -m "$1")" --override-channels \
  --channel conda-forge $programs
echo "$programs" >"$1/complete"
