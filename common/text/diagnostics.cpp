#include "common/text/diagnostics.hpp"

#include <algorithm>
#include <tuple>

#include "common/text/words.hpp"

namespace leafwise {

std::string to_string(const Place& place) {
  return place.line > 0 ? fmt::format("{}:{}", place.file, place.line) : place.file;
}

std::string_view to_string(Severity severity) {
  return severity == Severity::error ? "error" : "warning";
}

std::string to_string(const Diagnostic& diagnostic) {
  return text::printable(fmt::format("{}: {}: {}", to_string(diagnostic.place),
                                     to_string(diagnostic.severity), diagnostic.message));
}

void Diagnostics::error(const Place& place, std::string message) {
  ++errors_;
  add({Severity::error, place, std::move(message)});
}

void Diagnostics::warning(const Place& place, std::string message) {
  add({Severity::warning, place, std::move(message)});
}

void Diagnostics::add(Diagnostic diagnostic) {
  if (seen_.insert(to_string(diagnostic)).second) {
    list_.push_back(std::move(diagnostic));
  }
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  auto list = list_;
  std::ranges::stable_sort(list, {}, [](const Diagnostic& diagnostic) {
    return std::tie(diagnostic.place.file, diagnostic.place.line);
  });
  return list;
}

}  // namespace leafwise
