#include "common/logs/history_export.hpp"

#include <algorithm>
#include <map>

#include "common/logs/spool.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

class Samples {
 public:
  void add(const Record& row) {
    enum : unsigned char { time, name, status, value, unit, range, taken, held, warnings };
    if (row.is_blank() || row.cell(time) == "time") {
      ++lines_;
      return;
    }
    const auto [entry, is_new] = columns_.try_emplace(std::string(row.cell(name)), units_.size());
    const std::size_t column = entry->second;
    if (is_new) {
      units_.emplace_back(row.cell(unit));
      header_ += fmt::format("\t{}{}", row.cell(name),
                             units_.back().empty() ? "" : " (" + units_.back() + ")");
      cells_.emplace_back();
    }
    if (row.cell(time) != time_ || !cells_[column].empty()) {
      end_sample();
      time_ = row.cell(time);
    }
    ++lines_;
    const bool has_value = text::is_among(row.cell(status), "good out_of_range");
    std::string& cell = cells_[column];
    const std::string_view gap = row.cell(status) == "overload" ? "OL" : "NaN";
    cell = plain_number(std::string(has_value ? row.cell(value) : gap));
    if (has_value && row.cell(unit) != units_[column]) {
      cell += " " + std::string(row.cell(unit).empty() ? "?" : row.cell(unit));
    }
    if (has_value && row.cell(held) == "1") {
      note(row,
           "a reading is held over from an earlier sample, and counts here as a new one; a "
           "mean of such rows has too small a u");
    }
    if (has_value && !row.cell(warnings).empty()) {
      note(row, "a reading had a warning, which its results do not get here; see that column");
    }
  }

  Source finish(const std::string& name, std::string& header, std::vector<Remark>& remarks) {
    end_sample();
    header = header_ + "\n";
    for (const auto& [message, line] : notes_) {
      remarks.push_back({line, message});
    }
    return spool_.finish(name);
  }

 private:
  void note(const Record& row, const char* message) { notes_.try_emplace(message, row.line); }

  void end_sample() {
    if (!time_.empty()) {
      spool_.add(time_ + "\t" + text::join(cells_, "\t"));
    }
    spool_.add(std::string(std::exchange(lines_, 0), '\n'));
    std::ranges::fill(cells_, "");
  }

  Spool spool_;
  std::string header_ = "time";
  std::map<std::string, std::size_t> columns_;
  std::vector<std::string> units_;
  std::map<std::string, std::size_t> notes_;

  std::string time_;
  std::vector<std::string> cells_;
  std::size_t lines_ = 0;
};

}  // namespace

void gather_samples(Source& source, std::string& start, std::vector<Remark>& remarks) {
  constexpr std::size_t piece = 1U << 16U;
  Samples samples;
  start.erase(0, std::min(start.find('\n'), start.size() - 1) + 1);
  std::size_t line = 2;
  for (bool more = true; more;) {
    more = source.read(start, piece);
    const std::size_t whole = more ? start.rfind('\n') + 1 : start.size();
    RecordReader reader(std::string_view(start).substr(0, whole), ',', line);
    for (Record row; reader.next(row);) {
      samples.add(row);
    }
    line = reader.line();
    start.erase(0, whole);
    if (start.size() > 256 * piece) {
      refuse("{}:{}: the line is beyond the limit of 16 MiB; export the readings again",
             source.name(), line);
    }
  }
  source = samples.finish(source.name(), start, remarks);
}

}  // namespace leafwise::logs
