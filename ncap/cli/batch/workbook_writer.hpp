#pragma once

#include <xlsxwriter.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <set>
#include <string_view>

#include "common/text/descriptor.hpp"

namespace leafwise::ncap {

/// Makes an .xlsx workbook of the CSV that a Table writes. Numbers and certain dates become such.
/// All else is text, and never a formula.
class WorkbookWriter {
 public:
  WorkbookWriter();

  /// Those of the log's own columns that hold words. A number in them stays text.
  void keep_as_text(std::size_t column) { text_columns_.insert(column); }
  /// Whole lines. Refuses what is beyond the limits of a sheet.
  void add(std::string_view csv);
  /// Gives `write` the file, in pieces.
  void finish(const std::function<void(std::string_view)>& write);

 private:
  void add_cell(std::size_t column, std::string_view cell);

  Descriptor file_;
  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> workbook_;
  lxw_worksheet* sheet_ = nullptr;
  lxw_format* bold_ = nullptr;
  lxw_format* seconds_ = nullptr;
  lxw_format* milliseconds_ = nullptr;
  std::size_t row_ = 0;
  std::set<std::size_t> text_columns_;
};

}  // namespace leafwise::ncap
