#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "teds/source.hpp"

namespace leafwise::teds {

struct ConvertOptions {
  /// "xml", "1451.0" or "1451.4"
  std::string to;
  Choice choice;
  /// A limit of error to add, as a data sheet writes it.
  std::string accuracy;
  std::string role;
  std::optional<dot0::Edition> edition;
  dot4::Container container = dot4::Container::ted;
};

struct Converted {
  std::string content;
  /// What the source says and the content does not.
  std::vector<std::string> lost;
};

/// Nothing after an error. It writes no file.
std::optional<Converted> convert(const std::filesystem::path& path, const ConvertOptions& options,
                                 Diagnostics& diagnostics);

}  // namespace leafwise::teds
