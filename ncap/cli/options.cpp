#include "ncap/cli/options.hpp"

#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_threads = 1024;

/// Such as 1000000 or 1e6.
std::size_t count_of(const std::string& written, const char* flag, const char* noun,
                     std::size_t limit) {
  const auto value = text::try_number(written, text::DecimalMark::point);
  if (!value || *value < 1 || *value != std::floor(*value)) {
    throw cli::UsageError(fmt::format("{} {}: the number of {} must be a whole number above zero",
                                      flag, written, noun));
  }
  if (*value > static_cast<double>(limit)) {
    throw cli::UsageError(fmt::format("{} {}: that is beyond the limit of {} {}; take fewer", flag,
                                      written, limit, noun));
  }
  return static_cast<std::size_t>(*value);
}

std::uint64_t seed_of(const std::string& written) {
  const auto seed = text::try_bare<std::uint64_t>(written);
  if (!seed) {
    throw cli::UsageError(
        fmt::format("--seed {}: a seed is a whole number that is not negative", written));
  }
  return *seed;
}

TypedReading typed_reading(const std::string& written) {
  const std::size_t equals = written.rfind('=');
  return as_typed("--set " + written, [&] {
    if (equals == std::string::npos || equals == 0) {
      refuse("it takes ROLE=VALUE; write it as in load.voltage=0.8");
    }
    return TypedReading{std::string(text::trim(written.substr(0, equals))),
                        text::number(written.substr(equals + 1))};
  });
}

}  // namespace

LoadOptions load_options(const Arguments& arguments) {
  const auto& folders = arguments.plugin_folders;
  LoadOptions options{arguments.rig, with_usual_folders({folders.begin(), folders.end()})};
  options.remedies = {
      "--set",
      "--plugins",
      "--monte-carlo",
      [](const std::string& target) { return "type in --set " + target + "=VALUE"; },
      [](const std::string& target) { return "give --column " + target + "=COLUMN"; },
      [](const std::string& target) { return "give --unit " + target + "=UNIT"; }};
  options.typed = transformed(arguments.typed, typed_reading);
  return options;
}

ReportOptions report_options(const Arguments& arguments) {
  ReportOptions options{.all_correlations = arguments.correlations};
  MonteCarloOptions trials;
  if (arguments.seed) {
    trials.seed = seed_of(*arguments.seed);
  }
  trials.threads = thread_count(arguments);
  if (arguments.monte_carlo) {
    if (*arguments.monte_carlo != "auto") {
      trials.trials = count_of(*arguments.monte_carlo, "--monte-carlo", "trials", most_trials);
    }
    options.monte_carlo = trials;
  }
  return options;
}

std::map<std::string, std::string> by_name(const std::vector<std::string>& pairs, const char* flag,
                                           const char* form) {
  std::map<std::string, std::string> found;
  for (const std::string& pair : pairs) {
    const std::size_t equals = pair.find('=');
    if (equals == 0 || equals == std::string::npos || equals + 1 == pair.size()) {
      throw cli::UsageError(fmt::format("{} {}: write it as {}", flag, pair, form));
    }
    if (!found.emplace(text::trim(pair.substr(0, equals)), text::plain(pair.substr(equals + 1)))
             .second) {
      throw cli::UsageError(fmt::format("{} {}: that is given twice; give it once", flag, pair));
    }
  }
  return found;
}

std::string shell_word(const std::string& word) {
  const bool is_plain = word.find_first_of(" \t\n\"'`$&;|<>()*?[]{}\\!#~") == std::string::npos;
  return text::printable(is_plain ? word : "'" + text::replace_all(word, "'", R"('\'')") + "'");
}

unsigned thread_count(const Arguments& arguments) {
  const auto& written = arguments.threads;
  return written ? static_cast<unsigned>(count_of(*written, "--threads", "threads", most_threads))
                 : 0;
}

logs::Hints log_hints(const Arguments& arguments) {
  const LogArguments& given = arguments.hints;
  logs::Hints hints{.time = given.time, .time_unit = given.time_unit, .sheet = given.sheet};
  hints.header_line = given.has_no_header
                          ? 0
                          : if_given("--header-line", given.header_line, logs::parse_header_line);
  hints.decimal = if_given("--decimal", given.decimal, logs::parse_mark);
  hints.dates = if_given("--dates", given.dates, logs::parse_order);
  if (hints.time_unit && logs::seconds_in(*hints.time_unit) == 0) {
    throw cli::UsageError("--time-unit: write s, ms, min, h or d");
  }
  return hints;
}

std::optional<std::size_t> sample_count(const Arguments& arguments) {
  return arguments.samples
             ? std::optional(count_of(*arguments.samples, "--samples", "samples", most_samples))
             : std::nullopt;
}

}  // namespace leafwise::ncap
