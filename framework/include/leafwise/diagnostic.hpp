#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace leafwise {

/// Where something was written. Line 0 means the file as a whole.
struct Place {
  std::string file;
  int line = 0;
  /// In a binary file, the byte, in place of a line.
  std::optional<std::size_t> offset;
};

enum class Severity { warning, error };

struct Diagnostic {
  Severity severity;
  Place place;
  /// The cause and the remedy.
  std::string message;
  /// It stays the same in later releases, which the message need not.
  std::string code;
  /// The other places that it concerns, such as the second of two files that clash.
  std::vector<Place> related;
};

/// "file:line: error: message [code]"
std::string to_string(const Diagnostic& diagnostic);

}  // namespace leafwise
