#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/settings.hpp"
#include "common/logs/table_search.hpp"

namespace leafwise::logs {

/// What the start of a log says of the rest.
class Layout {
 public:
  using Texts = std::vector<std::string>;

  Layout(std::string file, const FoundTable& table, IsUnit is_unit);
  /// Of columns that come from no text.
  Layout(std::string name, Texts header, IsUnit is_unit);

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const IsUnit& is_unit() const { return is_unit_; }
  [[nodiscard]] char separator() const { return separator_; }
  /// A cell for each column, which is empty where that has no name.
  [[nodiscard]] const Texts& header() const { return header_; }
  /// 0 if there is none.
  [[nodiscard]] std::size_t header_line() const { return header_line_; }
  /// Where the readings start. The line is 0 for columns that come from no text.
  [[nodiscard]] std::size_t offset() const { return offset_; }
  [[nodiscard]] std::size_t first_line() const { return first_line_; }
  /// That of the header, or else of the first readings.
  [[nodiscard]] std::size_t line() const { return header_line_ > 0 ? header_line_ : first_line_; }

  /// The columns that go by that name.
  [[nodiscard]] std::vector<std::size_t> matches(std::string_view name) const {
    return index_.find(name);
  }
  /// Refuses a name that could mean several.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;
  /// Refuses a name that it lacks too, with the columns that exist.
  [[nodiscard]] std::size_t locate(std::string_view name) const;
  /// Its cell of the header. Where that is empty or repeated, its position as "#3".
  [[nodiscard]] std::string name_of(std::size_t column) const;
  /// For a message.
  [[nodiscard]] std::string list_columns() const;

  /// With its unit, wherever that stands. It is empty where the rows are wider than the header.
  [[nodiscard]] const Heading& heading(std::size_t column) const;
  /// The column that has the unit of this one in each row.
  [[nodiscard]] std::optional<std::size_t> unit_column(std::size_t column) const {
    return unit_columns_[column];
  }
  /// It holds the keys or the values of settings that stand beside the readings.
  [[nodiscard]] bool holds_settings(std::size_t column) const { return holds_settings_[column]; }

  /// That of the first rows, and some of those.
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const std::vector<Texts>& sample() const { return sample_; }
  /// The rows above the readings, and which of them are the header and the units.
  [[nodiscard]] const std::vector<Texts>& head() const { return head_; }
  [[nodiscard]] const Texts& header_row() const { return header_row_; }
  [[nodiscard]] const Texts& units_row() const { return units_; }

  [[nodiscard]] bool is_labview() const;
  [[nodiscard]] const std::vector<Setting>& settings() const { return settings_; }
  /// The value of the last setting with that key. Else empty.
  [[nodiscard]] std::string setting(std::string_view key) const;

  [[nodiscard]] const std::vector<Remark>& remarks() const { return remarks_; }

 private:
  void take_rows(const FoundTable& table);
  void check_rows_below_header(const FoundTable& table);
  void fit_header_to_rows();
  void take_settings_beside();
  void take_headings(bool doubts_units);
  void check_is_one_quantity();

  std::string file_;
  IsUnit is_unit_;
  char separator_ = ',';
  std::size_t header_line_ = 0;
  std::size_t offset_ = 0;
  std::size_t first_line_ = 0;
  Texts header_;
  Texts header_row_;
  Texts units_;
  HeaderIndex index_;
  std::vector<Heading> headings_;
  std::vector<std::optional<std::size_t>> unit_columns_;
  std::vector<bool> holds_settings_;
  Shape shape_;
  std::vector<Texts> sample_;
  std::vector<Texts> head_;
  std::vector<Setting> settings_;
  std::vector<Remark> remarks_;
};

}  // namespace leafwise::logs
