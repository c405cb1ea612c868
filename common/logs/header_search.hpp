#pragma once

// Which of the rows above some readings has their names, and which their units.

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/logs/heading.hpp"
#include "common/logs/shape.hpp"

namespace leafwise::logs {

/// For each column that is looked for, the names that it may have.
using Wanted = std::vector<std::vector<std::string>>;

struct Header {
  /// Its place among the lines.
  std::size_t index = 0;
  std::vector<std::string> names;
  /// The row of units, if there is one.
  std::vector<std::string> units;
  /// That row is in the place of units, but none of its words is known as one.
  bool doubts_units = false;
  /// The place of the first row of readings.
  std::size_t first = 0;
  /// The share of the columns of figures that it names.
  double cover = 0;
  /// How many of the wanted columns it has.
  std::size_t named = 0;
};

class HeaderSearch {
 public:
  HeaderSearch(std::span<const Line> lines, char separator, const Wanted& wanted,
               const IsUnit& is_unit)
      : lines_(lines), separator_(separator), wanted_(wanted), is_unit_(is_unit) {}

  /// For the rows of that shape that start at `first`.
  std::optional<Header> above(std::size_t first, const Shape& shape);
  /// Where it is known which line that is.
  Header at(std::size_t index, std::size_t first, const Shape& shape);

 private:
  class Zone;

  std::size_t count_named(std::size_t index, const Line& line, const Shape& shape);

  std::span<const Line> lines_;
  char separator_;
  const Wanted& wanted_;
  const IsUnit& is_unit_;
  /// The wanted columns that a line names, by its place and its number of cells.
  std::map<std::pair<std::size_t, std::size_t>, std::vector<std::size_t>> named_;
};

/// Without what may stand before the first name: a byte-order mark, or NumPy's "# ".
std::vector<std::string> as_header(const Record& record);

/// The unit of a cell that holds nothing else, such as "mV" or "[mV]". Else empty.
std::string unit_alone(std::string_view cell, const IsUnit& is_unit);

}  // namespace leafwise::logs
