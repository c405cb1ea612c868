#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace leafwise::fuzz {

/// A parser of ours, and what it feeds.
struct Target {
  std::string name;
  /// Whether the input was accepted. Anything thrown is a fault.
  bool (*run)(const std::string& input);
  /// Sound inputs, made from the project's files under that root.
  std::vector<std::string> (*seeds)(const std::filesystem::path& root);
};

const std::vector<Target>& targets();

}  // namespace leafwise::fuzz
