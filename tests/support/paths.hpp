#pragma once

#include <filesystem>
#include <string>

namespace leafwise::test {

std::filesystem::path source_dir();
std::filesystem::path binary_dir();
std::filesystem::path shipped_plugins();
/// The plugins that exist only for the tests.
std::filesystem::path fixture_plugins();
/// Files that others wrote. The folder may be absent.
std::filesystem::path sample_data();
/// Why a test that needs those is skipped.
std::string lacking(const std::filesystem::path& sample);

}  // namespace leafwise::test
