#include "common/text/diagnostics.hpp"

#include <algorithm>
#include <tuple>

#include "common/text/words.hpp"

namespace leafwise {

std::string to_string(const Place& place) {
  if (place.offset) {
    return fmt::format("{}:offset {}", place.file, *place.offset);
  }
  return place.line > 0 ? fmt::format("{}:{}", place.file, place.line) : place.file;
}

std::string_view to_string(Severity severity) {
  return severity == Severity::error ? "error" : "warning";
}

std::string to_string(const Diagnostic& diagnostic) {
  const auto& [severity, place, message, code] = diagnostic;
  return text::printable(fmt::format("{}: {}: {}{}", to_string(place), to_string(severity), message,
                                     code.empty() ? "" : " [" + code + "]"));
}

void Diagnostics::error(const Place& place, const char* code, std::string message) {
  add({Severity::error, place, std::move(message), code});
}

void Diagnostics::warning(const Place& place, const char* code, std::string message) {
  add({Severity::warning, place, std::move(message), code});
}

void Diagnostics::add(Diagnostic diagnostic) {
  errors_ += diagnostic.severity == Severity::error ? 1 : 0;
  if (seen_.insert(to_string(diagnostic)).second) {
    list_.push_back(std::move(diagnostic));
  }
}

void Diagnostics::add(const Diagnostics& more) {
  for (const Diagnostic& diagnostic : more.list_) {
    add(diagnostic);
  }
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  auto list = list_;
  std::ranges::stable_sort(list, {}, [](const Diagnostic& diagnostic) {
    return std::tie(diagnostic.place.file, diagnostic.place.line, diagnostic.place.offset);
  });
  return list;
}

}  // namespace leafwise
