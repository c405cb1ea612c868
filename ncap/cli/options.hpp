#pragma once

// From the words of the command line to options. What is wrong throws a cli::UsageError.

#include <cstddef>
#include <optional>

#include "common/cli/program.hpp"
#include "common/logs/reader.hpp"
#include "ncap/cli/commands.hpp"
#include "ncap/host/acquire/installation.hpp"
#include "ncap/host/evaluate/report.hpp"
#include "ncap/host/loaded_rig.hpp"

namespace leafwise::ncap {

LoadOptions load_options(const Arguments& arguments);
ReportOptions report_options(const Arguments& arguments);
std::optional<std::size_t> sample_count(const Arguments& arguments);
/// From words such as NAME=VALUE, which is their `form`.
std::map<std::string, std::string> by_name(const std::vector<std::string>& pairs, const char* flag,
                                           const char* form);
/// The way back, for a command that is suggested.
std::string shell_word(const std::string& word);
/// 0 unless it is given.
unsigned thread_count(const Arguments& arguments);
logs::Hints log_hints(const Arguments& arguments);

/// Turns a refusal of the command line's words into wrong usage.
template <class Work>
auto as_typed(const std::string& flag, const Work& work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    throw cli::UsageError((flag.empty() ? "" : flag + ": ") + refusal.what());
  }
}

/// What `read` makes of a flag's value, if that is given.
template <class Read>
auto if_given(const char* flag, const std::optional<std::string>& written, const Read& read) {
  return written ? std::optional(as_typed(flag, [&] { return read(*written); })) : std::nullopt;
}

}  // namespace leafwise::ncap
