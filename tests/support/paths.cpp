#include "tests/support/paths.hpp"

namespace leafwise::test {

std::filesystem::path source_dir() {
  return SOURCE_DIR;
}

std::filesystem::path binary_dir() {
  return BINARY_DIR;
}

std::filesystem::path shipped_plugins() {
  return binary_dir() / PLUGIN_SUBDIR;
}

std::filesystem::path fixture_plugins() {
  return binary_dir() / "tests/plugins/fixtures/plugins";
}

std::filesystem::path sample_data() {
  return SAMPLE_DATA;
}

std::string lacking(const std::filesystem::path& sample) {
  return "it reads files that others wrote, and " + sample.string() +
         " is absent; name their folder in the CMake variable LEAFWISE_SAMPLE_DATA";
}

}  // namespace leafwise::test
