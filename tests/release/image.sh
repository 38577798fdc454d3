#!/bin/bash
# Builds the Dockerfile with buildah, which needs no engine, on a base made with mmdebstrap. Then
# starts the image's entry point as the image's user on a read-only root, and plans a mission on it.
# It compiles the programs, and needs root and Debian's mirrors.
set -euo pipefail
shopt -s inherit_errexit
source "$(dirname "$0")/roots.sh"

export BUILDAH_ISOLATION=chroot
buildah() {
  command buildah --root "$work/images" --runroot "$work/run" --storage-driver vfs "$@"
}
setting() { buildah inspect --type image --format "{{with .OCIv1.Config}}$1{{end}}" linecover; }

step "The base image"
archive=$(bare_archive)
base=$(buildah from scratch)
buildah add --quiet "$base" "$archive" /
buildah commit --quiet --rm "$base" localhost/bookworm

step "The image"
buildah bud --pull-never --build-arg BASE=localhost/bookworm --tag linecover "$checkout"
buildah images linecover

step "Its server, on a read-only root"
container=$(buildah from --pull-never linecover)
root=$(buildah mount "$container")
user=$(setting '{{.User}}')
[ "${user%:*}" -gt 0 ]
read -ra command <<<"$(setting '{{range .Env}}{{.}} {{end}}{{range .Entrypoint}}{{.}} {{end}}')"
store=$root/var/lib/linecover
# The store stands for the volume. Without an engine the network is this machine's, hence loopback.
export -f enter
exec 3< <(exec unshare --mount --pid --fork --kill-child --mount-proc \
  bash -ec 'mount --bind "$0" "$0"; enter ro "$@"' "$store" "$root" "$user" "${command[@]}" \
  --{listen,metrics-listen,probe-listen}=127.0.0.1:0)
server=$!
trap 'kill -KILL "$server" || true; rm -rf --one-file-system "$work"' EXIT
read -r -t 60 -u 3 line

step "A mission, planned by its command line"
cp "$checkout/tests/install/plan-mission.sh" "$root/srv"
buildah run "$container" -- /srv/plan-mission.sh linecover --server "${line#grpc=}"
owners=$(find "$store" -type f -printf '%U:%G\n' | sort -u)
echo "The store's files belong to $owners"
[ "$owners" = "$user" ]

step "Passed"
