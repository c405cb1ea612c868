#pragma once

// Rows by the kinds of their cells.

#include <array>
#include <cstddef>
#include <string_view>
#include <vector>

#include "common/logs/cells.hpp"
#include "common/logs/records.hpp"

namespace leafwise::logs {

/// A record with the kinds of its cells. It points into the text.
struct Line : Record {
  Line() = default;
  explicit Line(Record record);

  /// Without the empty cells at the end.
  std::vector<CellKind> kinds;
  std::size_t figures = 0;
  /// The first cell that is not empty.
  std::size_t lead = 0;

  [[nodiscard]] CellKind kind(std::size_t column) const {
    return column < kinds.size() ? kinds[column] : CellKind::empty;
  }
  [[nodiscard]] std::size_t width() const { return kinds.size(); }
};

/// What the columns of some rows mostly hold.
class Shape {
 public:
  void add(const Line& line);
  void add(const Shape& other);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  /// Up to the last column that holds anything.
  [[nodiscard]] std::size_t width() const { return counts_.size(); }
  /// Those of its first row, with the empty ones at the end.
  [[nodiscard]] std::size_t cells() const { return cells_; }
  /// Gaps do not count.
  [[nodiscard]] CellKind kind(std::size_t column) const;
  /// The rows in which that column is not empty.
  [[nodiscard]] std::size_t filled(std::size_t column) const;
  [[nodiscard]] std::vector<std::size_t> figure_columns() const;

  /// Whether the line has figures where these rows have, and starts as they do.
  [[nodiscard]] bool agrees(const Line& line) const;
  /// The same, and it is as long.
  [[nodiscard]] bool fits(const Line& line) const;

 private:
  static constexpr std::size_t kinds = static_cast<std::size_t>(CellKind::time) + 1;

  std::vector<std::array<std::size_t, kinds>> counts_;
  std::size_t rows_ = 0;
  std::size_t cells_ = 0;
};

}  // namespace leafwise::logs
