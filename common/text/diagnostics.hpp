#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/refusal.hpp"

namespace leafwise {

/// Where something was written. Line 0 means the file as a whole.
struct Place {
  std::string file;
  int line = 0;
};

std::string to_string(const Place& place);

enum class Severity { warning, error };

std::string_view to_string(Severity severity);

struct Diagnostic {
  Severity severity;
  Place place;
  std::string message;
};

/// "file:line: error: message"
std::string to_string(const Diagnostic& diagnostic);

/// Collects every fault of an input, so that one run reports them all.
class Diagnostics {
 public:
  void error(const Place& place, std::string message);
  void warning(const Place& place, std::string message);

  /// Runs `work` and turns its Refusal into an error about `subject`. True if there was none.
  template <class Work>
  bool attempt(const Place& place, std::string_view subject, const Work& work) {
    try {
      work();
      return true;
    } catch (const Refusal& refusal) {
      error(place, fmt::format("{}: {}", subject, refusal.what()));
      return false;
    }
  }

  /// Counts repeats too, so that a change in it tells whether a step failed.
  [[nodiscard]] std::size_t error_count() const { return errors_; }
  [[nodiscard]] bool has_errors() const { return errors_ > 0; }
  /// By file and line, without repeats.
  [[nodiscard]] std::vector<Diagnostic> sorted() const;

 private:
  void add(Diagnostic diagnostic);

  std::vector<Diagnostic> list_;
  std::set<std::string> seen_;
  std::size_t errors_ = 0;
};

}  // namespace leafwise
