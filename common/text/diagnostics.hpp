#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/refusal.hpp"
#include "leafwise/diagnostic.hpp"

namespace leafwise {

std::string to_string(const Place& place);
std::string_view to_string(Severity severity);

/// Collects the faults of an input, so that one run reports them all, up to a limit for each file.
class Diagnostics {
 public:
  void error(const Place& place, std::string message) { error(place, "", std::move(message)); }
  void error(const Place& place, const char* code, std::string message,
             std::vector<Place> related = {});
  void warning(const Place& place, std::string message) { warning(place, "", std::move(message)); }
  void warning(const Place& place, const char* code, std::string message);

  /// Runs `work` and turns its Refusal into an error about `subject`. True if there was none.
  template <class Work>
  bool attempt(const Place& place, const char* code, std::string_view subject, const Work& work,
               std::vector<Place> related = {}) {
    if (is_full(place)) {
      error(place, "");
      return false;
    }
    try {
      work();
      return true;
    } catch (const Refusal& refusal) {
      error(place, code,
            fmt::format("{}{}{}", subject, subject.empty() ? "" : ": ", refusal.what()),
            std::move(related));
      return false;
    }
  }
  template <class Work>
  bool attempt(const Place& place, std::string_view subject, const Work& work) {
    return attempt(place, "", subject, work);
  }

  void add(Diagnostic diagnostic);
  void add(const Diagnostics& more);

  /// Counts repeats too, so that a change in it tells whether a step failed.
  [[nodiscard]] std::size_t error_count() const { return errors_; }
  [[nodiscard]] bool has_errors() const { return errors_ > 0; }
  /// No more errors of that file are listed, so none need be looked for.
  [[nodiscard]] bool is_full(const Place& place) const;
  /// By file and place, without repeats.
  [[nodiscard]] std::vector<Diagnostic> sorted() const;

 private:
  std::vector<Diagnostic> list_;
  std::set<std::string> seen_;
  std::size_t errors_ = 0;
  std::map<std::string, std::size_t> errors_by_file_;
};

}  // namespace leafwise
