#!/bin/bash
# In a bare Debian 12 with only git and make added: clones the last commit, runs `make demo` and
# `make test`, installs the build and plans with it. Then plans with its .deb in a second bare root.
# It compiles everything, and needs root and the package registries.
set -euo pipefail
shopt -s inherit_errexit
source "$(dirname "$0")/roots.sh"

root=$work/root
# npm reaches its registry there as it does here.
settings=(DEBIAN_FRONTEND=noninteractive npm_config_update_notifier=false)
inside() { enter rw "$root" 0:0 "${settings[@]}" bash -euc "$1"; }
plan_with() {
  cp "$checkout/tests/install/plan-mission.sh" "$root/srv"
  inside "/srv/plan-mission.sh $1"
}

step "A bare root, with a clone"
new_root "$root"
if command -v npm >/dev/null; then
  for name in registry proxy https-proxy noproxy cafile; do
    value=$(npm config get "$name")
    [ -n "$value" ] && [ "$value" != null ] || continue
    if [ "$name" = cafile ]; then
      cp "$value" "$root/etc/npm-ca.pem"
      value=/etc/npm-ca.pem
    fi
    settings+=("npm_config_${name//-/_}=$value")
  done
fi
git clone --quiet --bare --no-local "$checkout" "$root/srv/linecover.git"
inside 'apt-get update -qq && apt-get install -qq -y --no-install-recommends git make >/dev/null
        git clone file:///srv/linecover.git /srv/checkout'

for target in demo test install deb; do
  step "make $target"
  inside "cd /srv/checkout && make $target"
done
cp "$root"/srv/checkout/build/*.deb "$work/linecover.deb"

step "The installed build, with the checkout gone"
inside 'rm -rf /srv/checkout'
plan_with /usr/local/bin/linecover

step "The .deb, in another bare root"
root=$work/second
new_root "$root"
cp "$work/linecover.deb" "$root/srv"
inside 'apt-get update -qq && apt-get install -qq -y --no-install-recommends /srv/linecover.deb >/dev/null'
plan_with /usr/bin/linecover

step "Passed"
