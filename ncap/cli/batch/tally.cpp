#include "ncap/cli/batch/tally.hpp"

#include <algorithm>
#include <limits>

#include "common/text/words.hpp"

namespace leafwise::ncap {

void Tally::take(Tally& later) {
  for (auto& [kind, more] : later.entries_) {
    Entry& entry = entries_[kind];
    if (entry.rows == 0) {
      entry.first = std::move(more.first);
    }
    entry.rows += more.rows;
    entry.lines.insert(entry.lines.end(), more.lines.begin(), more.lines.end());
    entry.lines.resize(std::min(entry.lines.size(), lines_to_keep));
  }
  later.entries_.clear();
}

void Tally::report(const std::string& file, Diagnostics& diagnostics) const {
  for (const auto& [kind, entry] : entries_) {
    const auto lines = transformed(entry.lines, [](std::size_t n) { return std::to_string(n); });
    const auto first = std::min<std::size_t>(entry.lines.front(), std::numeric_limits<int>::max());
    diagnostics.warning(
        {file, static_cast<int>(first)},
        fmt::format("{} ({}: {}line{} {})", entry.first, text::count(entry.rows, "row"),
                    entry.rows > lines.size() ? "first in " : "", lines.size() > 1 ? "s" : "",
                    text::list(lines)));
  }
}

}  // namespace leafwise::ncap
