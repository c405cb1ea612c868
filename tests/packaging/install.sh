#!/usr/bin/env bash
# Installs to an empty prefix and moves it. Then makes, builds, checks and runs a plugin there.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

cmake --install "$build" --prefix first >/dev/null
mv first "my prefix"
prefix="$PWD/my prefix"
PATH="$prefix/bin:$PATH"
expect "$hall" ncap run "$prefix/share/leafwise/examples/hall"
expect "$prefix/lib/leafwise/plugins/scpi.so" ncap plugin list

expect '\-\-every' cat "$prefix/share/man/man1/ncap.1"
completions() {
  # shellcheck source=/dev/null
  source "$prefix/share/bash-completion/completions/$1"
  COMP_WORDS=("$@")
  COMP_CWORD=$(($# - 1))
  "_leafwise_$1"
  echo "(${COMPREPLY[*]})"
}
expect "(batch)" completions ncap ba
expect "(--teds)" completions ncap plugin check x.so --t
expect "(--strict)" completions teds validate --s

ncap plugin new acme
cmake -S acme -B acme/build
expect "$prefix" grep Leafwise_DIR acme/build/CMakeCache.txt
cmake --build acme/build
expect "passed  sensitivities" ncap plugin check acme/plugins/acme.so
# The root of (0.1² + 0.05²) / 3 is 0.0645.
expect "T = 21.500(65) degC" ncap run acme

cmake -S "$prefix/share/leafwise/examples/hall-cpp" -B hall -DCMAKE_PREFIX_PATH="$prefix"
cmake --build hall
expect "$hall" hall/hall

cmake -S "$prefix/share/leafwise/examples/rig-cpp" -B power -DCMAKE_PREFIX_PATH="$prefix"
cmake --build power
expect "$hall" power/power "$prefix/share/leafwise/examples/hall"
