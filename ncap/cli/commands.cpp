#include "ncap/cli/commands.hpp"

#include <algorithm>
#include <functional>

#include "common/cli/program.hpp"
#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "ncap/cli/options.hpp"
#include "ncap/cli/progress.hpp"
#include "ncap/output/archive.hpp"
#include "ncap/output/json.hpp"
#include "ncap/output/outline.hpp"
#include "ncap/output/report_page.hpp"
#include "ncap/output/text.hpp"

namespace leafwise::ncap::command {
namespace {

template <class Content>
void print(const Content& content, const Arguments& arguments) {
  cli::print(arguments.json ? to_json(content) : to_text(content));
}

void check_status(const teds::Measurand& measurand, const Result& result,
                  Diagnostics& diagnostics) {
  if (result.status != Status::good) {
    diagnostics.error(measurand.place,
                      fmt::format("Measurand {} is {}: {}", text::quote(result.name),
                                  to_string(result.status), result.reason));
  }
}

/// A slip of the hand must not replace a rig or a log.
void check_output_path(const char* flag, const std::optional<std::string>& path, const char* kind,
                       const std::vector<std::string>& extensions) {
  const std::string extension =
      text::lower(std::filesystem::path(path.value_or("")).extension().string());
  std::error_code ignored;
  if (path && std::ranges::count(extensions, extension) == 0 &&
      (extension == ".pdf" || std::filesystem::exists(*path, ignored))) {
    throw cli::UsageError(fmt::format("{} {}: that is no {} file; give a name that ends in {}",
                                      flag, *path, kind, extensions.front()));
  }
}

void write_archive(const std::string& path, const LoadedRig& loaded, const Report& report,
                   Diagnostics& diagnostics) {
  std::vector<std::string> lost;
  diagnostics.attempt({path}, "--gtc", [&] {
    for (const std::filesystem::path& imported : loaded.rig().archives) {
      if (std::error_code absent; std::filesystem::equivalent(imported, path, absent)) {
        refuse("the rig imports that file; give another name");
      }
    }
    text::write_file(path, to_gtc(report, lost));
  });
  for (const std::string& message : lost) {
    diagnostics.warning({path}, message);
  }
}

Outcome outcome_with_progress(const LoadedRig& loaded, const Output& output,
                              ReportOptions options) {
  std::optional<ProgressBar> bar;
  if (options.monte_carlo) {
    options.monte_carlo->progress =
        std::bind_front(&ProgressBar::update, &bar.emplace("Monte Carlo"));
  }
  return make_outcome(loaded.rig(), loaded.session(), output, options);
}

/// Prints each result as it comes. Keeping them all can take memory as the square of their number,
/// so the report has them only where something else needs them.
Report print_report(const LoadedRig& loaded, Time time, const ReportOptions& given,
                    const Arguments& arguments, Diagnostics& diagnostics) {
  const ReportFormat format = arguments.json ? json_format() : text_format();
  const Assembly& assembly = loaded.session().assembly();
  const bool correlates = correlates_results(assembly, given);
  Report report{loaded.rig().name, time};
  std::string before = format.opening(report);
  for (const Output& output : assembly.outputs) {
    Outcome outcome = outcome_with_progress(loaded, output, given);
    cli::print(std::exchange(before, format.separator) + format.result(outcome));
    check_status(*outcome.measurand, outcome.result, diagnostics);
    if (correlates || arguments.gtc || arguments.report) {
      report.outcomes.push_back(std::move(outcome));
    }
  }
  if (correlates) {
    correlate_results(report);
  }
  cli::print(format.closing(report));
  return report;
}

}  // namespace

int run(const Arguments& arguments) {
  const ReportOptions options = report_options(arguments);
  const auto samples = sample_count(arguments);
  check_output_path("--report", arguments.report, "HTML", {".html", ".htm"});
  check_output_path("--gtc", arguments.gtc, "JSON", {".json"});
  Diagnostics diagnostics;
  const auto loaded = LoadedRig::open(load_options(arguments), diagnostics);
  if (loaded && options.monte_carlo && options.monte_carlo->trials) {
    check_trials(*options.monte_carlo->trials, loaded->rig().coverage);
  }
  const auto time = loaded ? loaded->measure(samples, diagnostics) : std::nullopt;
  if (time) {
    const Report report = print_report(*loaded, *time, options, arguments, diagnostics);
    if (const auto& path = arguments.gtc) {
      write_archive(*path, *loaded, report, diagnostics);
    }
    if (const auto& path = arguments.report) {
      diagnostics.attempt({*path}, "--report",
                          [&] { text::write_file(*path, report_page(*loaded, report)); });
    }
  }
  return cli::finish(diagnostics);
}

int check(const Arguments& arguments) {
  Diagnostics diagnostics;
  if (const auto loaded = LoadedRig::open(load_options(arguments), diagnostics)) {
    const auto& offers = loaded->roles().offers();
    const auto warn = [&](const Offer& offer, const std::string& message) {
      diagnostics.warning(offer.channel->place,
                          fmt::format("Channel {}: {}", text::quote(offer.channel->name), message));
    };
    for (const ChannelId id : loaded->unread_channels()) {
      warn(offers[id], fmt::format("no plugin reads it, so a run needs --set {}=VALUE",
                                   offers[id].channel->role));
    }
    for (const Offer& offer : offers) {
      if (offer.is_needed && offer.channel->is_pending) {
        warn(
            offer,
            "it is unchecked, as its TEDS is known only to its device; to check it, Import a copy");
      }
    }
    for (ChannelId id = 0; id < offers.size(); ++id) {
      if (loaded->has_unknown_range(id)) {
        warn(offers[id],
             "its range is unchecked, as it is known only to its device; for --set or a log, give "
             "it range=\"…\"");
      }
    }
    cli::print(text::printable(fmt::format(
                   "The rig {} is sound: {} from {}. No device was opened.", loaded->rig().name,
                   text::count(loaded->rig().measurands.size(), "result"),
                   text::count(std::ranges::count(offers, true, &Offer::is_needed), "channel"))) +
               "\n");
  }
  return cli::finish(diagnostics);
}

int tree(const Arguments& arguments) {
  Diagnostics diagnostics;
  if (const auto loaded = LoadedRig::open(load_options(arguments), diagnostics)) {
    cli::print(draw_tree(loaded->description(), loaded->session().assembly()));
  }
  return cli::finish(diagnostics);
}

int advise(const Arguments& arguments) {
  constexpr std::size_t most_kept = 1'000'000;
  const auto count = sample_count(arguments);
  if (count > most_kept) {
    throw cli::UsageError(
        fmt::format("--samples: that is beyond the limit of {} for advice; take fewer", most_kept));
  }
  Diagnostics diagnostics;
  std::vector<Sample> samples;
  const auto loaded = LoadedRig::open(load_options(arguments), diagnostics);
  if (loaded &&
      loaded->measure(count, diagnostics, [&](const Sample& one) { samples.push_back(one); })) {
    const std::vector<Advice> advice = ncap::advise(*loaded, samples);
    print(advice, arguments);
    for (std::size_t i = 0; i < advice.size(); ++i) {
      check_status(loaded->rig().measurands[i], advice[i].result, diagnostics);
    }
  }
  return cli::finish(diagnostics);
}

int correlate(const Arguments& arguments) {
  print(correlate_runs(arguments.log, arguments.x, arguments.y, log_hints(arguments)), arguments);
  return cli::exit_done;
}

}  // namespace leafwise::ncap::command
