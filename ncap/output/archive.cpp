#include "ncap/output/archive.hpp"

#include "ncap/host/acquire/relay.hpp"
#include "teds/gtc/archive.hpp"

namespace leafwise::ncap {

std::string to_gtc(const Report& report, std::vector<std::string>& lost) {
  std::vector<teds::gtc::Number> numbers;
  for (const auto& outcome : report.outcomes) {
    const Result& result = outcome.result;
    // An archive has no place for a status or a warning.
    if (result.status != Status::good) {
      lost.push_back(
          fmt::format("{} is left out, as it is {}", result.name, to_string(result.status)));
      continue;
    }
    for (const Warning& warning : result.warnings) {
      lost.push_back(fmt::format("{} goes without its warning {}", result.name, warning.code));
    }
    auto& number = numbers.emplace_back(teds::gtc::Number{result.name, result.value});
    for (const Component& component : outcome.components) {
      number.components.push_back(
          {std::make_shared<const Leaf>(outside(*component.leaf, report.rig, 0)), component.value});
    }
  }
  if (numbers.empty()) {
    refuse("no result is good, so there is nothing to archive; mend the rig");
  }
  return teds::gtc::write(numbers, lost);
}

}  // namespace leafwise::ncap
