# shellcheck shell=bash
# Each test takes the source and build folders, and works in an empty folder of its own.
set -euo pipefail
export source=$1 build=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# expect TEXT COMMAND...   The command must succeed, and print the text.
expect() {
  local output
  output=$("${@:2}")
  echo "$output"
  grep -qF -- "$1" <<<"$output"
}

hall='P = 245.18(11) mW'
export hall
