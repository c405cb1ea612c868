#!/usr/bin/env bash
# Another project fetches the last commit by its git URL, and runs Hall's example.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

if ! commit=$(git -C "$source" rev-parse HEAD); then
  echo "Skipped: the source is no git repository, so there is no commit to fetch."
  exit 77
fi
cp -r "$source/examples/hall-cpp" consumer
export CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1
cmake -S consumer -B build -G Ninja -DLEAFWISE_GIT="file://$source" -DLEAFWISE_TAG="$commit" \
  -DCMAKE_CXX_COMPILER_LAUNCHER=ccache
cmake --build build --parallel 2
expect "$hall" build/hall
