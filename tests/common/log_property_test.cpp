// A known table is wrapped in what instruments put around theirs. It must come back, or be refused.

#include <fmt/core.h>

#include <random>

#include "common/logs/summary.hpp"
#include "common/text/words.hpp"
#include "ncap/host/log_reading.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/folder.hpp"

namespace leafwise::test {
namespace {

enum class UnitPlace { round, square, slash, after_space, row, keyed_row, column, cells };

struct Trace {
  std::string name;
  std::string unit;
  std::vector<double> values;
};

class RandomLog {
 public:
  explicit RandomLog(unsigned seed) : random_(seed) {
    separator_ = one_of<std::string>({",", ";", "\t", "|", "  ", ", "});
    has_commas_ = separator_[0] != ',' && below(2) == 0;
    end_ = below(2) == 0 ? "\n" : "\r\n";
    has_dates_ = separator_ != "  " && below(2) == 0;
    has_header_ = below(6) > 0;
    place_ = static_cast<UnitPlace>(below(8));
    make_signals();
    add_preamble();
    if (has_header_) {
      add_header();
    }
    add_rows();
    add_footer();
  }

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::vector<Trace>& signals() const { return signals_; }
  [[nodiscard]] std::size_t column_of(std::size_t signal) const {
    return 1 + (signal * (place_ == UnitPlace::column ? 2 : 1));
  }
  [[nodiscard]] bool has_header() const { return has_header_; }
  [[nodiscard]] bool has_units() const { return has_header_ || place_ >= UnitPlace::column; }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }

  template <class Item>
  Item one_of(const std::vector<Item>& items) {
    return items[below(items.size())];
  }

  void make_signals() {
    const auto rows = one_of<std::size_t>({2, 3, 5, 12, 60, 700});
    const Strings names{"Inlet", "CH2", "Probe_3", "Outlet"};
    signals_.resize(1 + below(names.size()));
    for (std::size_t i = 0; i < signals_.size(); ++i) {
      signals_[i] = {names[i], one_of<std::string>({"mV", "kN", "°C", "hPa", "mL/min", "mA"})};
      for (std::size_t row = 0; row < rows; ++row) {
        signals_[i].values.push_back((static_cast<double>(below(200'000)) - 50'000) / 100);
      }
    }
  }

  [[nodiscard]] std::string number(double value) const {
    return text::replace_all(fmt::format("{:.2f}", value), ".", has_commas_ ? "," : ".");
  }

  void add(const Strings& cells) { text_ += text::join(cells, separator_) + end_; }

  /// A key, and a value above each signal.
  Strings for_each_signal(const std::string& key, const auto& value) {
    Strings cells{key};
    for (const Trace& signal : signals_) {
      cells.push_back(value(signal));
      cells.resize(column_of(static_cast<std::size_t>(&signal - signals_.data()) + 1), "-");
    }
    return cells;
  }

  void add_preamble() {
    const auto scale = [&](const Trace& /*signal*/) { return number(0.25); };
    const std::vector<Strings> lines{{"Test report of bench 7"},
                                     {"Model", "DX-200"},
                                     {"Serial", "1048576"},
                                     {"Started", "2026-03-17"},
                                     {"# exported by a logger, version 2.1"},
                                     {"Operator: A. N. Other"},
                                     {"Comment", "cold start", "fan on"},
                                     {""},
                                     for_each_signal("Scale", scale),
                                     for_each_signal("Offset", scale)};
    for (std::size_t count = below(9); count > 0; --count) {
      add(one_of(lines));
    }
    // Without a header, a line of words right above the readings would be one.
    if (!has_header_ && !text_.empty()) {
      add({"Points", std::to_string(signals_[0].values.size())});
    }
  }

  [[nodiscard]] std::string heading(const Trace& signal) const {
    const std::array forms{" ({})", " [{}]", "/{}", " {}"};
    const auto form = static_cast<std::size_t>(place_);
    return signal.name +
           (form < forms.size() ? fmt::format(fmt::runtime(forms.at(form)), signal.unit) : "");
  }

  void add_header() {
    const auto unit = [](const Trace& signal) { return signal.unit; };
    if (place_ == UnitPlace::keyed_row) {
      add(for_each_signal("Vertical_Units", unit));
    }
    Strings cells{"Time"};
    for (const Trace& signal : signals_) {
      cells.push_back(heading(signal));
      cells.insert(cells.end(), place_ == UnitPlace::column ? 1 : 0, "Unit");
    }
    add(cells);
    if (place_ == UnitPlace::row) {
      add(for_each_signal(has_dates_ ? "" : "s", unit));
    }
    if (below(5) == 0) {
      add({below(2) == 0 ? "" : "------------"});
    }
  }

  void add_rows() {
    for (std::size_t row = 0; row < signals_[0].values.size(); ++row) {
      Strings cells{has_dates_ ? fmt::format("2026-03-17 10:{:02}:{:02}", row / 60, row % 60)
                               : number(static_cast<double>(row) / 4)};
      for (const Trace& signal : signals_) {
        cells.push_back(number(signal.values[row]) +
                        (place_ == UnitPlace::cells ? signal.unit : ""));
        cells.insert(cells.end(), place_ == UnitPlace::column ? 1 : 0, signal.unit);
      }
      add(cells);
      if (row > 1 && below(40) == 0) {
        add({"# paused"});
      }
    }
  }

  void add_footer() {
    const auto sum = [&](const Trace& /*signal*/) { return number(1234.5); };
    const std::vector<Strings> lines{{""},
                                     {"End of data"},
                                     {"Stopped", "by hand"},
                                     for_each_signal("Total", sum),
                                     for_each_signal("Spitze", sum)};
    for (std::size_t count = below(4); count > 0; --count) {
      add(one_of(lines));
    }
  }

  std::mt19937 random_;
  std::string separator_;
  std::string end_;
  bool has_commas_ = false;
  bool has_dates_ = false;
  bool has_header_ = false;
  UnitPlace place_ = UnitPlace::round;
  std::vector<Trace> signals_;
  std::string text_;
};

/// What is wrong with the way in which it is read, or nothing.
std::string fault_of(const RandomLog& log, const std::filesystem::path& path, bool knows_names) {
  const auto name_of = [](const Trace& signal) { return Strings{signal.name}; };
  logs::Reader reader(path, knows_names ? transformed(log.signals(), name_of) : logs::Wanted(),
                      ncap::log_units(), {});
  const logs::Layout& layout = reader.layout();
  const logs::Summary summary = logs::summarize(reader);
  for (std::size_t i = 0; i < log.signals().size(); ++i) {
    const auto& [name, unit, values] = log.signals()[i];
    const std::size_t column = log.column_of(i);
    if (column >= summary.columns.size() || summary.rows != values.size()) {
      return fmt::format("{} columns and {} rows", summary.columns.size(), summary.rows);
    }
    const auto& [role, count, first, last] = summary.columns[column];
    const logs::Heading& heading = layout.heading(column);
    if (count != values.size() || first != values.front() || last != values.back() ||
        heading.name != (log.has_header() ? name : "") ||
        heading.unit != (log.has_units() ? unit : "")) {
      return fmt::format("{} is {} in {}: {} numbers from {} to {}", name, heading.name,
                         heading.unit, count, first, last);
    }
  }
  return "";
}

TEST(LogProperty, AKnownTableComesBackOrIsRefused) {
  constexpr unsigned logs = 1000;
  const Folder folder;
  unsigned refused = 0;
  for (unsigned seed = 0; seed < logs; ++seed) {
    const RandomLog log(seed);
    folder.write("log", log.text());
    try {
      EXPECT_EQ(fault_of(log, folder / "log", log.has_header() && seed % 2 == 0), "")
          << "seed " << seed << "\n"
          << log.text().substr(0, 300);
    } catch (const Refusal&) {
      ++refused;
    }
  }
  // Refusing all would be no reader.
  EXPECT_LT(refused, logs / 50);
}

}  // namespace
}  // namespace leafwise::test
