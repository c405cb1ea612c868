#include "ncap/cli/batch/workbook_writer.hpp"

#include <algorithm>
#include <cmath>

#include "common/logs/records.hpp"
#include "common/text/draft.hpp"
#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/time.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

void check_written(lxw_error error) {
  if (error != LXW_NO_ERROR) {
    refuse("cannot write the workbook ({}); write a .csv file", lxw_strerror(error));
  }
}

/// A serial number such as 007, or one of 16 digits, would not survive as a number.
bool is_identifier(std::string_view cell) {
  constexpr std::size_t exact_digits = 15;
  return std::ranges::all_of(cell, text::is_digit) &&
         ((cell.size() > 1 && cell[0] == '0') || cell.size() > exact_digits);
}

/// A sheet knows no zones, and no time finer than a millisecond.
std::optional<Time> plain_time(std::string_view cell) {
  const bool starts_with_year = cell.size() > 10 && cell[4] == '-' && cell >= "1901";
  const auto local =
      starts_with_year ? text::try_local_time(cell, text::DateOrder::ymd) : std::nullopt;
  return local && !local->zone &&
                 local->time == std::chrono::floor<std::chrono::milliseconds>(local->time)
             ? std::optional(local->time)
             : std::nullopt;
}

}  // namespace

WorkbookWriter::WorkbookWriter()
    : file_(text::scratch_file()), workbook_(nullptr, lxw_workbook_free) {
  std::error_code ignored;
  std::string folder = std::filesystem::temp_directory_path(ignored);
  lxw_workbook_options options{.constant_memory = LXW_TRUE, .tmpdir = folder.data()};
  // The library writes only to a file with a name.
  workbook_.reset(workbook_new_opt(fmt::format("/proc/self/fd/{}", file_.get()).c_str(), &options));
  sheet_ = workbook_ ? workbook_add_worksheet(workbook_.get(), "Results") : nullptr;
  check_written(sheet_ != nullptr ? LXW_NO_ERROR : LXW_ERROR_CREATING_TMPFILE);
  bold_ = workbook_add_format(workbook_.get());
  format_set_bold(bold_);
  seconds_ = workbook_add_format(workbook_.get());
  format_set_num_format(seconds_, "yyyy-mm-dd hh:mm:ss");
  milliseconds_ = workbook_add_format(workbook_.get());
  format_set_num_format(milliseconds_, "yyyy-mm-dd hh:mm:ss.000");
  worksheet_freeze_panes(sheet_, 1, 0);
}

void WorkbookWriter::add(std::string_view csv) {
  logs::RecordReader reader(csv, ',');
  for (logs::Record record; reader.next(record); ++row_) {
    if (row_ == LXW_ROW_MAX || record.cells.size() > LXW_COL_MAX) {
      refuse("the results are beyond a sheet's limit of {} rows and {} columns; write a .csv file",
             LXW_ROW_MAX, LXW_COL_MAX);
    }
    if (constexpr double width = 22; row_ == 0) {
      worksheet_set_column(sheet_, 0, static_cast<lxw_col_t>(record.cells.size() - 1), width,
                           nullptr);
    }
    for (std::size_t column = 0; column < record.cells.size(); ++column) {
      add_cell(column, record.cells[column]);
    }
  }
}

void WorkbookWriter::add_cell(std::size_t column, std::string_view cell) {
  const auto row = static_cast<lxw_row_t>(row_);
  const auto col = static_cast<lxw_col_t>(column);
  const bool is_text = row_ == 0 || is_identifier(cell) || text_columns_.contains(column);
  const auto number = !is_text ? text::try_signed(cell) : std::nullopt;
  if (number && std::isfinite(*number)) {
    check_written(worksheet_write_number(sheet_, row, col, *number, nullptr));
  } else if (const auto time = row_ > 0 ? plain_time(cell) : std::nullopt) {
    constexpr double days_to_1970 = 25569;
    const bool is_whole = *time == std::chrono::floor<std::chrono::seconds>(*time);
    check_written(worksheet_write_number(
        sheet_, row, col, days_to_1970 + (in_seconds(time->time_since_epoch()) / 86400),
        is_whole ? seconds_ : milliseconds_));
  } else if (!cell.empty()) {
    // A string needs no apostrophe to stay text.
    cell.remove_prefix(cell.starts_with('\'') && cell.find_first_of("=+-@") == 1 ? 1 : 0);
    const std::string content = text::replace_all(std::string(cell), "\"\"", "\"");
    check_written(
        worksheet_write_string(sheet_, row, col, content.c_str(), row_ == 0 ? bold_ : nullptr));
  }
}

void WorkbookWriter::finish(const std::function<void(std::string_view)>& write) {
  check_written(workbook_close(workbook_.release()));
  std::string piece(1U << 16U, '\0');
  for (ssize_t count = 1; count > 0;) {
    count = read(file_.get(), piece.data(), piece.size());
    check_written(count < 0 ? LXW_ERROR_READING_TMPFILE : LXW_NO_ERROR);
    write({piece.data(), static_cast<std::size_t>(count)});
  }
}

}  // namespace leafwise::ncap
