#include "tests/support/rig.hpp"

#include "common/text/words.hpp"
#include "ncap/host/evaluate/report.hpp"
#include "ncap/host/loaded_rig.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

std::string errors(const Diagnostics& diagnostics, const std::filesystem::path& folder) {
  std::string lines;
  for (const Diagnostic& diagnostic : diagnostics.sorted()) {
    lines += diagnostic.severity == Severity::error ? to_string(diagnostic) + "\n" : "";
  }
  return text::replace_all(lines, folder.string() + "/", "");
}

ncap::LoadOptions options_for(const std::filesystem::path& folder) {
  return {folder, {shipped_plugins(), fixture_plugins()}};
}

}  // namespace

std::string rig(const std::string& body) {
  return R"(<Rig name="test">)" + body + "</Rig>";
}

std::string sim(const std::string& body) {
  return R"(<TEDS><Plugin name="sim"/>)" + body + "</TEDS>";
}

std::string channel(const std::string& source, const std::string& inside,
                    const std::string& attributes) {
  return fmt::format(R"(<Channel name="v" role="v" unit="V" {}><Source {}/>{}</Channel>)",
                     attributes, source, inside);
}

Files volts(const std::string& device, const std::string& expression) {
  return {{"dmm.xml", device},
          {"rig.xml", rig(fmt::format(R"(<Input name="V" role="v" unit="V"/>)"
                                      R"(<Measurand name="y" expression="{}"/>)",
                                      expression))}};
}

Results measure_folder(const std::filesystem::path& folder, const MeasureOptions& options) {
  ncap::LoadOptions where = options_for(folder);
  for (const auto& [role, value] : options.typed) {
    where.typed.push_back({role, value});
  }
  Diagnostics diagnostics;
  const auto loaded = ncap::LoadedRig::open(where, diagnostics);
  const auto time = loaded ? loaded->measure(options.samples, diagnostics) : std::nullopt;
  if (!time) {
    throw std::runtime_error(errors(diagnostics, folder));
  }
  Results results;
  const ncap::Report report = ncap::make_report(loaded->rig(), loaded->session(), *time,
                                                {.monte_carlo = options.monte_carlo});
  for (const ncap::Outcome& outcome : report.outcomes) {
    Measured& measured = results[outcome.result.name];
    measured = {
        outcome.result, {}, {}, outcome.conformity, outcome.monte_carlo.value_or(MonteCarloRun())};
    for (const BudgetEntry& entry : measured.budget) {
      measured.components[entry.label] = entry.component;
    }
    for (const Warning& warning : measured.warnings) {
      measured.codes.push_back(warning.code);
    }
  }
  return results;
}

Results measure(const Files& files, const MeasureOptions& options) {
  return measure_folder(Folder(files).path(), options);
}

std::string refusal(const Files& files) {
  const Folder folder(files);
  Diagnostics diagnostics;
  ncap::LoadedRig::open(options_for(folder.path()), diagnostics);
  return errors(diagnostics, folder.path());
}

}  // namespace leafwise::test
