#!/usr/bin/env bash
# A new plugin also builds against a Leafwise that was never installed.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

"$build/bin/ncap" plugin new my-probe
cmake -S my-probe -B my-probe/build
cmake --build my-probe/build
expect "my-probe/t/selfheating" "$build/bin/ncap" run my-probe
