// For libFuzzer: leafwise_fuzz CORPUS [its options]. The folder's name is that of the target, whose
// seeds are added to it.

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "common/text/file.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

const leafwise::fuzz::Target* target = nullptr;

}  // namespace

// NOLINTBEGIN(readability-*, bugprone-reserved-identifier): libFuzzer's.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  const std::filesystem::path corpus = *count > 1 ? (*arguments)[1] : "";
  const auto& all = leafwise::fuzz::targets();
  const auto found =
      std::ranges::find(all, corpus.filename().string(), &leafwise::fuzz::Target::name);
  if (found == all.end()) {
    throw std::invalid_argument("name a folder that is called as a target; scripts/fuzz does");
  }
  target = &*found;
  std::filesystem::create_directories(corpus);
  int number = 0;
  for (const std::string& seed : target->seeds(".")) {
    leafwise::text::write_file(corpus / fmt::format("seed-{}", ++number), seed);
  }
  return 0;
}

/// UDUNITS-2 loses a few bytes at each error of syntax.
extern "C" const char* __lsan_default_suppressions() {
  return "leak:libudunits2";
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  target->run({bytes, bytes + size});
  return 0;
}
// NOLINTEND(readability-*, bugprone-reserved-identifier)
