#!/usr/bin/env bash
# The package names its dependencies, and its programs run from where it is unpacked.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

cpack --config "$build/CPackConfig.cmake" -B "$PWD"
for package in libmodbus5 libtinyxml2 libudunits2-0 libudunits2-data; do
  expect "$package" dpkg-deb --field leafwise_*.deb Depends
done
dpkg-deb --extract leafwise_*.deb root
expect "$hall" root/usr/bin/ncap run root/usr/share/leafwise/examples/hall
expect "0 errors" root/usr/bin/teds validate root/usr/share/leafwise/examples
