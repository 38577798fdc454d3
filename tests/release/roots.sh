# Sourced by the release checks: bare Debian 12 roots, and running commands in them.
# Sets `checkout`, and `work`, a folder that is removed at the end.

if [ "$(id -u)" != 0 ]; then
  echo "Run this as root: it makes and enters Debian roots." >&2
  exit 1
fi
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
"$checkout/scripts/install-packages.sh" release

umask 022
cache=${TMPDIR:-/tmp}/linecover-release
mkdir -p -m 700 "$cache"
if [ -L "$cache" ] || [ ! -O "$cache" ]; then
  echo "$cache is not root's own folder; remove it, or set TMPDIR." >&2
  exit 1
fi
work=$(mktemp -d "$cache/work.XXXXXX")
trap 'rm -rf --one-file-system "$work"' EXIT

step() { printf '\n== %s (at %d s)\n' "$*" "$SECONDS"; }

# Prints the path of an archive of Debian 12 with nothing but apt, made from this machine's mirrors
# unless an earlier run left one.
bare_archive() {
  if [ ! -e "$cache/bookworm.tar" ]; then
    apt-get update -qq >&2
    apt-get indextargets --format 'deb $(REPO_URI) $(CODENAME) main' 'Origin: Debian' \
      'Identifier: Packages' | grep ' bookworm' | sort -u >"$work/sources.list"
    apt-config dump | { grep -i '^Acquire::https\?::Proxy' || true; } >"$work/apt.conf"
    mmdebstrap --variant=minbase --aptopt="$work/apt.conf" \
      bookworm "$work/bookworm.tar" "$work/sources.list" >&2
    mv "$work/bookworm.tar" "$cache"
  fi
  echo "$cache/bookworm.tar"
}

# new_root DIRECTORY
new_root() {
  local archive
  archive=$(bare_archive)
  mkdir "$1"
  tar -xf "$archive" -C "$1" --exclude='./dev/*'
  cp /etc/hosts /etc/resolv.conf "$1/etc"
  # So that installing a package starts no service.
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$1/usr/sbin/policy-rc.d"
}

# enter rw|ro ROOT USER [NAME=VALUE]... COMMAND...
# Nothing of this shell's environment or input gets in, and no mount or process outlives the command.
# The shell that waits for it is process 1, and reaps orphans.
enter() {
  unshare --mount --pid --fork --kill-child bash -ec '
    mode=$1 root=$2 user=$3
    shift 3
    mount --rbind "$root" "$root"
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount --rbind /sys "$root/sys"
    mount -o "remount,bind,$mode" "$root"
    chroot --userspec="$user" "$root" env -i HOME=/root LANG=C.UTF-8 \
      PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin "$@" &
    wait $!' enter "$@"
}
