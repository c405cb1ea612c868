#include "common/logs/shape.hpp"

#include <algorithm>
#include <numeric>

#include "common/lists.hpp"

namespace leafwise::logs {
namespace {

bool clash(CellKind a, CellKind b) {
  return a >= CellKind::word && b >= CellKind::word && a != b && !(is_numeric(a) && is_numeric(b));
}

}  // namespace

Line::Line(Record record) : Record(std::move(record)), kinds(transformed(cells, kind_of)) {
  while (!kinds.empty() && kinds.back() == CellKind::empty) {
    kinds.pop_back();
  }
  figures = static_cast<std::size_t>(std::ranges::count_if(kinds, is_figure));
  while (lead < kinds.size() && kinds[lead] == CellKind::empty) {
    ++lead;
  }
}

void Shape::add(const Line& line) {
  cells_ = rows_++ == 0 ? line.cells.size() : cells_;
  counts_.resize(std::max(width(), line.width()));
  for (std::size_t column = 0; column < line.width(); ++column) {
    ++counts_[column].at(static_cast<std::size_t>(line.kinds[column]));
  }
}

void Shape::add(const Shape& other) {
  cells_ = other.rows_ > rows_ ? other.cells_ : cells_;
  rows_ += other.rows_;
  counts_.resize(std::max(width(), other.width()));
  for (std::size_t column = 0; column < other.width(); ++column) {
    std::ranges::transform(counts_[column], other.counts_[column], counts_[column].begin(),
                           std::plus());
  }
}

CellKind Shape::kind(std::size_t column) const {
  if (column >= width()) {
    return CellKind::empty;
  }
  const auto& counts = counts_[column];
  const auto* most =
      std::max_element(counts.begin() + static_cast<int>(CellKind::word), counts.end());
  return *most > 0 ? static_cast<CellKind>(most - counts.begin()) : CellKind::empty;
}

std::size_t Shape::filled(std::size_t column) const {
  return column < width()
             ? std::accumulate(counts_[column].begin() + 1, counts_[column].end(), std::size_t())
             : 0;
}

std::vector<std::size_t> Shape::figure_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < width(); ++column) {
    if (is_figure(kind(column))) {
      columns.push_back(column);
    }
  }
  return columns;
}

bool Shape::agrees(const Line& line) const {
  std::size_t alike = 0;
  std::size_t unlike = 0;
  for (std::size_t column = 0; column < std::min(width(), line.width()); ++column) {
    const bool differs = clash(line.kinds[column], kind(column));
    if (differs && column == line.lead) {
      return false;
    }
    unlike += differs ? 1 : 0;
    alike += !differs && is_figure(line.kinds[column]) && is_figure(kind(column)) ? 1 : 0;
  }
  return line.figures > 0 && (alike > unlike || (unlike == 0 && line.cells.size() == cells_));
}

bool Shape::fits(const Line& line) const {
  const auto has_figure = [&](std::size_t column) {
    return line.cells.size() > cells_ ? is_figure(line.kind(column)) && !is_figure(kind(column))
                                      : is_figure(kind(column));
  };
  const auto [shorter, longer] = std::minmax({cells_, line.cells.size()});
  for (std::size_t column = shorter; column < longer; ++column) {
    if (has_figure(column)) {
      return false;
    }
  }
  // A label before the figures makes them settings. One with a value of its own stands beside them.
  const auto is_label = [&](CellKind here, CellKind there) {
    return here == CellKind::word && there == CellKind::empty && is_figure(line.kind(1)) &&
           is_figure(kind(1));
  };
  const bool ends_labels = is_label(kind(0), line.kind(0)) && filled(0) == rows_;
  return agrees(line) && !is_label(line.kind(0), kind(0)) && !ends_labels;
}

}  // namespace leafwise::logs
