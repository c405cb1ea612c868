#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace leafwise::ncap {

struct HistoryArguments {
  std::string record;
  std::vector<std::string> names;
  std::optional<std::string> from;
  std::optional<std::string> to;
  std::optional<std::string> last;
  std::optional<std::string> at;
  std::optional<std::string> backup;
  bool explains = false;
  bool readings = false;
  bool configurations = false;
  bool csv = false;
};

/// Where a log does not settle them.
struct LogArguments {
  std::optional<std::string> decimal;
  std::optional<std::string> dates;
  std::optional<std::string> time;
  std::optional<std::string> time_unit;
  std::optional<std::string> header_line;
  std::optional<std::string> sheet;
  bool has_no_header = false;
};

struct BatchArguments {
  std::optional<std::string> output;
  std::vector<std::string> columns;
  std::vector<std::string> components;
  std::optional<std::string> every;
  bool keeps_columns = false;
  bool expanded = false;
  bool worst_case = false;
  bool conservative = false;
  bool conformity = false;
};

/// The command line, as it was typed.
struct Arguments {
  std::string rig;
  std::vector<std::string> plugin_folders;
  bool json = false;

  std::vector<std::string> typed;
  std::optional<std::string> samples;
  std::optional<std::string> monte_carlo;
  std::optional<std::string> seed;
  std::optional<std::string> threads;
  std::optional<std::string> report;
  std::optional<std::string> gtc;
  bool correlations = false;

  std::optional<std::string> config;
  /// By their keys in that file.
  std::map<std::string, std::string> settings;
  HistoryArguments history;

  std::vector<std::string> equations;
  std::vector<std::string> units;
  std::string log;
  LogArguments hints;
  BatchArguments batch;

  std::string x;
  std::string y;

  /// A folder to make, or a library to check.
  std::string plugin;
  std::string teds;
};

// Each returns the exit status.
namespace command {

int init(const Arguments& arguments);
int run(const Arguments& arguments);
int check(const Arguments& arguments);
int tree(const Arguments& arguments);
int advise(const Arguments& arguments);
int inspect(const Arguments& arguments);
int batch(const Arguments& arguments);
int correlate(const Arguments& arguments);
int serve(const Arguments& arguments);
int history(const Arguments& arguments);
int list_plugins(const Arguments& arguments);
int new_plugin(const Arguments& arguments);
int check_plugin(const Arguments& arguments);

}  // namespace command
}  // namespace leafwise::ncap
