#include <iostream>

#include "common/cli/program.hpp"
#include "common/text/json.hpp"
#include "ncap/cli/commands.hpp"
#include "ncap/cli/options.hpp"
#include "ncap/daemon/daemon.hpp"
#include "ncap/daemon/record/backup.hpp"
#include "ncap/daemon/record/export.hpp"

namespace leafwise::ncap::command {
namespace {

constexpr std::size_t rows_in_a_table = 1000;

Period period_of(const HistoryArguments& arguments) {
  Period period{if_given("--from", arguments.from, text::date),
                if_given("--to", arguments.to, text::end_date)};
  if (arguments.at) {
    period.to = if_given("--at", arguments.at, text::end_date);
  }
  if (const auto last = if_given("--last", arguments.last, parse_duration)) {
    // It needs an end, or samples of a clock that was ahead would be among the last.
    period.ends_now = !period.to;
    const Time end = period.to.value_or(now());
    period.from = end - *last;
    period.to = end;
  }
  if (period.from && period.to && *period.from > *period.to) {
    throw cli::UsageError("the period ends before it starts; exchange the two times");
  }
  return period;
}

/// Prints as it goes, since a record may be larger than memory.
class Listing {
 public:
  Listing(const Arguments& arguments, const char* key, const char* header, text::Row headings)
      : is_json_(arguments.json), is_csv_(arguments.history.csv), rows_{std::move(headings)} {
    opening_ = is_json_ ? fmt::format("{{\"{}\": [", key) : std::string(is_csv_ ? header : "");
  }

  /// False once nobody reads it.
  template <class... Past>
  bool add(const Past&... past) {
    cli::print(std::exchange(opening_, ""));
    if (is_json_) {
      cli::print((count_ > 0 ? ",\n  " : "\n  ") + text::dump_in_one_line(past_json(past...)));
    } else if (is_csv_) {
      cli::print(past_csv(past...));
    } else {
      rows_.push_back(past_row(past...));
    }
    ++count_;
    if (rows_.size() > rows_in_a_table) {
      print_rows();
    }
    return std::cout.good();
  }

  void finish() {
    cli::print(opening_ + (is_json_ ? "\n]}\n" : ""));
    print_rows();
    if (count_ == 0) {
      cli::tell("The record has nothing of that period.");
    }
  }

 private:
  void print_rows() {
    if (rows_.size() > 1) {
      cli::print(text::table(rows_, "llrrll", ""));
      rows_.resize(1);
    }
  }

  bool is_json_;
  bool is_csv_;
  std::string opening_;
  std::vector<text::Row> rows_;
  std::size_t count_ = 0;
};

void print_configurations(const std::vector<PastConfiguration>& all, bool is_json) {
  if (is_json) {
    const auto to_json = [](const PastConfiguration& one) { return past_json(one); };
    cli::print(text::dump({{"configurations", text::array_of(all, to_json)}}));
    return;
  }
  for (const PastConfiguration& one : all) {
    cli::print((&one == all.data() ? "" : "\n") + to_text(one));
  }
}

void print_history(const Arguments& arguments, const Period& period) {
  const HistoryArguments& wanted = arguments.history;
  RecordReader record(wanted.record);
  if (wanted.explains || wanted.at) {
    const auto explanation = record.explain(wanted.names, period);
    if (!explanation) {
      refuse("the record has no such result of that time or before it; list it to see what it has");
    }
    cli::print(arguments.json ? text::dump(past_json(*explanation)) : to_text(*explanation));
  } else if (wanted.configurations) {
    print_configurations(record.configurations(period), arguments.json);
  } else if (wanted.readings) {
    Listing listing(arguments, "readings", reading_header, reading_headings);
    record.readings(wanted.names, period, [&](const PastReading& past) { listing.add(past); });
    listing.finish();
  } else {
    Listing listing(arguments, "results", result_header, result_headings);
    record.results(wanted.names, period, RecordReader::Order::oldest_first,
                   [&](Time time, const Outcome& outcome) { return listing.add(time, outcome); });
    listing.finish();
  }
}

}  // namespace

int serve(const Arguments& arguments) {
  const DaemonOptions options{arguments.rig,
                              load_options(arguments).plugin_folders,
                              {arguments.config, arguments.settings}};
  Diagnostics diagnostics;
  if (const auto settings =
          as_typed("", [&] { return read_settings(options.sources, diagnostics); })) {
    run_daemon(options, *settings, diagnostics);
  }
  return cli::finish(diagnostics);
}

int history(const Arguments& arguments) {
  const Period period = period_of(arguments.history);
  Diagnostics diagnostics;
  diagnostics.attempt({arguments.history.record}, "", [&] {
    try {
      if (arguments.history.backup) {
        back_up(arguments.history.record, *arguments.history.backup);
      } else {
        print_history(arguments, period);
      }
    } catch (const sqlite::Error& error) {
      refuse(
          "cannot read the record ({}); name one that ncap serve has written, and that you may "
          "read",
          error.what());
    }
  });
  return cli::finish(diagnostics);
}

}  // namespace leafwise::ncap::command
