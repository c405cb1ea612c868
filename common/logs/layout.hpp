#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/header_search.hpp"

namespace leafwise::logs {

/// What the start of a log says of the rest.
class Layout {
 public:
  Layout(std::string file, std::string_view start, const Wanted& wanted, const IsUnit& is_unit);
  /// Of columns that come from no text.
  Layout(std::string name, std::vector<std::string> header, IsUnit is_unit);

  /// More of the text would not change it.
  [[nodiscard]] bool is_certain() const { return found_.is_certain; }

  [[nodiscard]] char separator() const { return found_.separator; }
  /// Empty if there is none.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::size_t header_line() const { return found_.line; }
  /// Where the readings start.
  [[nodiscard]] std::size_t offset() const { return offset_; }
  [[nodiscard]] std::size_t first_line() const { return first_line_; }

  /// Refuses a name that could mean several.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;
  /// Refuses a name that it lacks too, with the columns that exist.
  [[nodiscard]] std::size_t locate(std::string_view name) const;
  /// For a message.
  [[nodiscard]] std::string list_columns() const;
  /// With the unit of the row below, if there is one.
  [[nodiscard]] const Heading& heading(std::size_t column) const { return headings_[column]; }

  [[nodiscard]] bool is_labview() const { return is_labview_; }
  /// The cell beside the last such key above the header, as LabVIEW has them. Else empty.
  [[nodiscard]] std::string setting(std::string_view key) const;

  /// Whether that is no row of readings, but part of a further header, as in logs that were joined.
  /// Refuses a header that differs from the first.
  [[nodiscard]] bool is_repeated_header(const Record& record,
                                        const std::vector<std::size_t>& columns) const;

 private:
  void take_preamble(RecordReader& reader);
  void take_rows_below(RecordReader& reader);
  [[nodiscard]] bool is_units_row(const std::vector<std::string>& cells,
                                  const std::vector<std::size_t>& columns) const;
  void take_headings();

  std::string file_;
  IsUnit is_unit_;
  bool is_labview_ = false;
  FoundHeader found_;
  std::vector<std::string> header_;
  HeaderIndex index_;
  std::vector<std::string> units_;
  std::vector<Heading> headings_;
  /// All other rows above the readings.
  std::vector<std::vector<std::string>> preamble_;
  std::size_t offset_ = 0;
  std::size_t first_line_ = 0;
};

}  // namespace leafwise::logs
