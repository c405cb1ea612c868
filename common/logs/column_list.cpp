#include "common/logs/column_list.hpp"

#include <algorithm>
#include <optional>

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

struct Entry {
  /// What stands before its number.
  std::string start;
  std::size_t number = 0;
  std::string name;
};

std::optional<Entry> entry_of(const std::vector<std::string>& row, char separator) {
  const std::string line = text::join(row, separator == blanks ? " " : "\t");
  const std::size_t digit = line.find_first_of("0123456789");
  const std::size_t end = line.find_first_not_of("0123456789", digit);
  const std::size_t name = line.find_first_not_of(" \t:=.)-", end);
  if (name == std::string::npos || name == end || !text::is_letter(line[name])) {
    return std::nullopt;
  }
  return Entry{line.substr(0, digit),
               text::try_bare<std::size_t>(line.substr(digit, end - digit)).value_or(0),
               line.substr(name, line.find('\t', name) - name)};
}

}  // namespace

std::vector<std::string> listed_names(const std::vector<std::vector<std::string>>& rows,
                                      char separator, const Shape& shape, const IsUnit& is_unit) {
  std::vector<std::vector<Entry>> lists(1);
  for (const auto& row : rows) {
    const auto entry = entry_of(row, separator);
    const std::vector<Entry>& last = lists.back();
    if (!last.empty() &&
        (!entry || entry->start != last.back().start || entry->number != last.back().number + 1)) {
      lists.emplace_back();
    }
    if (entry && (entry->number <= 1 || !lists.back().empty())) {
      lists.back().push_back(*entry);
    }
  }
  std::size_t after_time = shape.width();
  while (after_time > 0 && shape.kind(after_time - 1) != CellKind::time) {
    --after_time;
  }
  const auto has_unit = [&](const Entry& entry) {
    return split_heading(entry.name, is_unit).source == UnitSource::heading;
  };
  std::vector<std::string> names;
  for (const std::vector<Entry>& list : lists) {
    const std::size_t unnamed = shape.width() - list.size();
    if ((unnamed == 0 || unnamed == after_time) && std::ranges::any_of(list, has_unit)) {
      names = transformed(list, &Entry::name);
      names.insert(names.begin(), unnamed, "");
    }
  }
  return names;
}

}  // namespace leafwise::logs
