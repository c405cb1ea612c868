#pragma once

// Small rigs, written inline and run in this process.

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "framework/gum/conformity.hpp"
#include "framework/monte_carlo/monte_carlo.hpp"
#include "tests/support/folder.hpp"

namespace leafwise::test {

/// <Rig> around the body, which starts on line 1.
std::string rig(const std::string& body);
/// <TEDS> with the sim plugin around the body.
std::string sim(const std::string& body);
/// A channel v in volts that offers the role v.
std::string channel(const std::string& source, const std::string& inside,
                    const std::string& attributes = "");
/// A rig whose result y is an expression of the input V, in volts, with that device as dmm.
Files volts(const std::string& device, const std::string& expression = "V");

struct Measured : Result {
  std::map<std::string, double> components;
  std::vector<std::string> codes;
  std::optional<Conformity> conformity;
  MonteCarloRun monte_carlo;
};

struct MeasureOptions {
  std::optional<std::size_t> samples;
  std::optional<MonteCarloOptions> monte_carlo;
  std::map<std::string, double> typed;
};

using Results = std::map<std::string, Measured>;

/// Throws if the rig is refused.
Results measure_folder(const std::filesystem::path& folder, const MeasureOptions& options = {});
Results measure(const Files& files, const MeasureOptions& options = {});

/// The rig's errors, a line each, with the files' bare names. Empty if it assembles.
std::string refusal(const Files& files);

}  // namespace leafwise::test
