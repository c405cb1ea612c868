#include <gtest/gtest.h>

#include <algorithm>

#include "common/text/file.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

TEST(Fuzz, EachTargetAcceptsSomeOfItsSeeds) {
  for (const fuzz::Target& target : fuzz::targets()) {
    EXPECT_GE(std::ranges::count_if(target.seeds(source_dir()), target.run), 3) << target.name;
  }
}

/// Each file is named after its target.
TEST(Fuzz, WhatOnceCrashedATargetNoLongerDoes) {
  int finds = 0;
  for (const std::filesystem::path& path :
       std::filesystem::directory_iterator(source_dir() / "tests/fuzz/finds")) {
    const std::string name = path.filename();
    const auto target =
        std::ranges::find(fuzz::targets(), name.substr(0, name.find('-')), &fuzz::Target::name);
    ASSERT_NE(target, fuzz::targets().end()) << name;
    EXPECT_NO_THROW(target->run(text::read_bytes(path))) << name;
    ++finds;
  }
  EXPECT_GT(finds, 0);
}

}  // namespace
}  // namespace leafwise::test
