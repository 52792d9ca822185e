#!/usr/bin/env bash
# Runs the plugin's tests on the QGIS of a newer Debian, in a chroot: newer_qgis.sh SUITE PYTHON [PYTEST ARGUMENTS]
# Needs root and mmdebstrap. The chroot is built once, below $QGIS_ROOTS, from this system's Debian mirror.
# Only QGIS runs inside it. pytest and the engine are those of PYTHON's environment.
set -euo pipefail
suite=$1 python=$2
shift 2
root=${QGIS_ROOTS:-/var/tmp}/h2siting-qgis-$suite

if [ ! -e "$root/complete" ]; then
  command -v mmdebstrap >/dev/null || { echo "Install mmdebstrap first." >&2; exit 1; }
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)
  rm -rf --one-file-system "$root"
  mmdebstrap --variant=apt --dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/doc/*' \
    --keyring=/usr/share/keyrings/debian-archive-keyring.gpg \
    --aptopt="$(apt-config dump Acquire::Check-Valid-Until Acquire::Check-Date)" \
    --include=qgis,python3-qgis,xvfb,xauth,fonts-dejavu-core \
    "$suite" "$root" "deb $mirror $suite main"
  touch "$root/complete"
fi

# The mounts live in a private namespace, and end with the tests.
if [ -z "${QGIS_ROOT:-}" ]; then
  QGIS_ROOT=$root exec unshare --mount "$0" "$suite" "$python" "$@"
fi
mkdir -p "$root/host"
mount --rbind / "$root/host"
for folder in /proc /dev /tmp "$PWD" "$(realpath -m ../shared)"; do
  if [ -d "$folder" ]; then mkdir -p "$root$folder" && mount --rbind "$folder" "$root$folder"; fi
done

# QGIS calls the engine, whose Python needs this system's libraries. So those calls step back out.
bin=$(cd "$(dirname "$python")" && pwd)
mkdir -p "$root$bin"
mount -t tmpfs tmpfs "$root$bin"
for name in python siting; do
  printf '#!/bin/bash\nexec /usr/sbin/chroot /host %q "$@"\n' "$bin/$name" >"$root$bin/$name"
  chmod +x "$root$bin/$name"
done

# The set-up is left out: it would test the chroot's pip, and not its QGIS.
exec "$bin/python" -m pytest --ignore tests/qgis_plugin/test_first_use.py "${@:-tests/qgis_plugin}"
