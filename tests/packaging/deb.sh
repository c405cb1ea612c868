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

# The service starts the packaged program with the packaged settings.
expect "ExecStart=/usr/bin/ncap serve" cat root/usr/lib/systemd/system/leafwise.service
expect "adduser" dpkg-deb --info leafwise_*.deb postinst
root/usr/bin/ncap serve root/usr/share/leafwise/examples/hall --config root/usr/share/leafwise/ncap.ini \
  --listen 127.0.0.1:0 --record record.db >served &
daemon=$!
until [[ -s served ]]; do
  kill -0 "$daemon"
  sleep 0.1
done
kill "$daemon"
wait "$daemon"
expect "245.18" root/usr/bin/ncap history record.db
