#include "common/text/diagnostics.hpp"

#include <algorithm>
#include <tuple>

#include "common/text/words.hpp"

namespace leafwise {
namespace {

constexpr std::size_t most_errors = 200;

}  // namespace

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
  const auto& [severity, place, message, code, related] = diagnostic;
  return text::printable(fmt::format("{}: {}: {}{}", to_string(place), to_string(severity), message,
                                     code.empty() ? "" : " [" + code + "]"));
}

void Diagnostics::error(const Place& place, const char* code, std::string message,
                        std::vector<Place> related) {
  add({Severity::error, place, std::move(message), code, std::move(related)});
}

void Diagnostics::warning(const Place& place, const char* code, std::string message) {
  add({Severity::warning, place, std::move(message), code});
}

bool Diagnostics::is_full(const Place& place) const {
  const auto listed = errors_by_file_.find(place.file);
  return listed != errors_by_file_.end() && listed->second >= most_errors;
}

void Diagnostics::add(Diagnostic diagnostic) {
  const bool is_error = diagnostic.severity == Severity::error;
  errors_ += is_error ? 1 : 0;
  if (is_error && is_full(diagnostic.place)) {
    diagnostic.place.line = 0;
    diagnostic.place.offset.reset();
    diagnostic.message =
        fmt::format("the limit of {} errors is reached; mend these first", most_errors);
    diagnostic.code = "too-many-errors";
  }
  if (seen_.insert(to_string(diagnostic)).second) {
    errors_by_file_[diagnostic.place.file] += is_error ? 1 : 0;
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
