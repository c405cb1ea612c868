#include <fmt/core.h>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/fake_device.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"
#include "tim/simulated.hpp"

namespace leafwise::test {
namespace {

using leafwise::dot0::TedsClass;
using tim::SimulatedModule;

/// `change` gets each command with its reply. It may alter the reply, and the module.
Responder serving(SimulatedModule module,
                  std::function<void(const std::string&, Reply&, SimulatedModule&)> change = {}) {
  return [module = std::move(module),
          change = std::move(change)](std::string& input) mutable -> std::optional<Reply> {
    const std::string command = input;
    const auto bytes = module.answer(input);
    Reply reply{bytes.value_or("")};
    if (bytes && change) {
      change(command, reply, module);
    }
    return bytes ? std::optional(reply) : std::nullopt;
  };
}

bool reads_data(const std::string& command) {
  return command.substr(2, 2) == "\3\1";
}

Files thermometer(const std::string& address, const std::string& inside = "",
                  const std::string& settings = "") {
  return {
      {"module.xml",
       fmt::format(
           R"(<TEDS><Plugin name="tim" address="{}" timeout="300 ms" {}/><Channel name="temperature" role="t">{}</Channel></TEDS>)",
           address, settings, inside)},
      {"rig.xml",
       rig(R"(<Input name="t" role="t" unit="degC"/><Measurand name="y" unit="degC" expression="t"/>)")}};
}

Measured read(Wire wire, const Responder& responder, std::size_t samples = 1,
              const std::string& inside = "") {
  const FakeDevice device(wire, responder);
  return measure(thermometer(device.address(), inside), {samples})["y"];
}

TEST(Tim, TheExampleNeedsOnlyAnAddressAndRoles) {
  const Server module({binary_dir() / "bin/leafwise-tim", "0"});
  const auto example = [](const char* name) {
    return text::read_file(source_dir() / "examples/tim" / name);
  };
  auto results =
      measure({{"rig.xml", example("rig.xml")},
               {"module.xml", text::replace_all(example("module.xml"), "tcp://127.0.0.1:14510",
                                                text::words(module.first_line()).back())}});
  const Measured& density = results["rho"];
  const double expected = 101325 / (287.05 * 298.15);
  EXPECT_TRUE(near(density.value, expected, 1e-7)) << density.reason;
  EXPECT_TRUE(
      near(density.components.at("module/temperature/oerror"), -expected * 0.125 / 298.15, 1e-6));
  EXPECT_TRUE(near(density.components.at("module/pressure/oerror"), expected * 40 / 101325, 1e-6));
}

TEST(Tim, ReadsOnASerialPortWithOrWithoutAcknowledgements) {
  EXPECT_NEAR(read(Wire::terminal, serving(SimulatedModule()), 3).value, 25, 1e-4);
  const auto polite =
      serving(SimulatedModule(), [](const std::string&, Reply& reply, SimulatedModule&) {
        reply.bytes = reply.bytes.empty() ? std::string{1, 0, 0} : reply.bytes;
      });
  EXPECT_NEAR(read(Wire::terminal, polite, 3).value, 25, 1e-4);
}

TEST(Tim, ItsLimitsHoldAndTheFileMayAddTerms) {
  SimulatedModule hot;
  hot.samples[1] = std::string("\x43\xFA\0\0", 4);
  const Measured y =
      read(Wire::tcp, serving(hot), 1, R"(<Accuracy><Offset standard="0.5 K"/></Accuracy>)");
  EXPECT_EQ(y.status, Status::out_of_range);
  EXPECT_TRUE(near(y.value, 500 - 273.15));
  EXPECT_TRUE(near(y.components,
                   {{"module/temperature/offset", 0.5}, {"module/temperature/oerror", 0.125}}));
}

TEST(Tim, TheBudgetFollowsAModuleThatIsExchangedOrCalibratedAgain) {
  const auto exchanged =
      serving(SimulatedModule(), [](const std::string& command, Reply&, SimulatedModule& module) {
        module = reads_data(command) ? SimulatedModule(1, 0.5F) : module;
      });
  EXPECT_EQ(read(Wire::terminal, exchanged, 1).u, 0.125);
  EXPECT_EQ(read(Wire::terminal, exchanged, 2).u, 0.5);
}

TEST(Tim, AModuleThatIsSilentAtFirstIsMissingAndThenDescribesItself) {
  const auto late = serving(SimulatedModule(),
                            [n = 0](const std::string&, Reply& reply, SimulatedModule&) mutable {
                              reply.bytes = ++n == 1 ? "" : reply.bytes;
                            });
  const Measured first = read(Wire::tcp, late);
  EXPECT_EQ(first.status, Status::missing);
  EXPECT_TRUE(has(first.reason, {"module/temperature", "did not answer"}));
  EXPECT_EQ(read(Wire::tcp, late, 2).u, 0.125);
}

TEST(Tim, ALateReplyIsNotTheNextReading) {
  const auto slow = serving(SimulatedModule(), [late = std::string(), was_late = false](
                                                   const std::string& command, Reply& reply,
                                                   SimulatedModule& module) mutable {
    reply.bytes = std::exchange(late, "") + reply.bytes;
    if (reads_data(command) && !std::exchange(was_late, true)) {
      late = std::exchange(reply.bytes, "");
      module.samples[1] = std::string("\x43\x96\0\0", 4);
    }
  });
  EXPECT_EQ(read(Wire::terminal, slow, 2).status, Status::missing);
  // Whether the line is quiet by the third sample depends on the scheduler.
  const Measured third = read(Wire::terminal, slow, 3);
  EXPECT_TRUE(third.status == Status::missing || near(third.value, 300 - 273.15)) << third.text;
}

TEST(Tim, ACorrectionOfAnotherChannelsRawValueIsNotApplied) {
  SimulatedModule module;
  // Channel 1 becomes a copy of 2, whose Calibration TEDS names channel 2 as its input.
  for (const TedsClass which : {TedsClass::channel, TedsClass::calibration}) {
    module.teds[{1, which}] = module.teds[{2, which}];
  }
  const Measured y = read(Wire::tcp, serving(module));
  EXPECT_EQ(y.status, Status::missing);
  EXPECT_TRUE(has(y.reason, {"channel 1", "raw value of channel 2", "ChanNum"}));
}

TEST(Tim, DamagedTedsAndSamplesAreMissing) {
  SimulatedModule module;
  module.samples[1] = "\x43\x96";
  EXPECT_TRUE(has(read(Wire::tcp, serving(module)).reason, {"sends 2 octets"}));
  module.samples.erase(1);
  EXPECT_TRUE(has(read(Wire::tcp, serving(module)).reason, {"reports a failure"}));
  EXPECT_TRUE(
      has(read(Wire::tcp, serving(module), 1, R"(<Source channel="3"/>)").reason, {"from 1 to 2"}));
  module.teds[{1, TedsClass::channel}][30] ^= 1;
  EXPECT_TRUE(has(read(Wire::tcp, serving(module)).reason, {"checksum"}));
  module.teds.erase({1, TedsClass::name});
  EXPECT_TRUE(has(read(Wire::tcp, serving(module)).reason,
                  {"no channel named \"temperature\"", "2 \"pressure\""}));
}

TEST(Tim, WhatDoesNotFitTheRigIsRefused) {
  const auto errors = [](const SimulatedModule& module) {
    const FakeDevice device(Wire::tcp, serving(module));
    const Output output =
        run_ncap({"run", Folder(thermometer(device.address(), R"(<Source channel="2"/>)")).path()});
    return output.status == 1 ? output.err : "";
  };
  SimulatedModule module;
  EXPECT_TRUE(has(errors(module), {"rig.xml:1: error", "module/temperature", "degC"}));
  module.teds.erase({2, TedsClass::calibration});
  EXPECT_TRUE(has(errors(module), {"asks for a correction"}));
}

TEST(Tim, CheckAndSetOpenNoDeviceAndAskForACopy) {
  const FakeDevice device(Wire::tcp, serving(SimulatedModule()));
  const Folder folder(thermometer(device.address(), "", R"(save="copy.teds")"));
  const Output checked = run_ncap({"check", folder.path()});
  EXPECT_EQ(checked.status, 0);
  EXPECT_TRUE(has(checked.err, {"module.xml:1: warning", "unchecked"}));
  EXPECT_TRUE(has(run_ncap({"run", folder.path(), "--set", "t=300"}).err, {"Import a copy"}));
  EXPECT_EQ(device.connections(), 0);

  ASSERT_EQ(run_ncap({"run", folder.path()}).status, 0);
  EXPECT_TRUE(has(run_teds({"show", folder / "copy.teds"}).out, {"OError", "0.125 K"}));
  const FakeDevice other(Wire::tcp, serving(SimulatedModule(2, 0.5F)));
  folder.write("module.xml",
               thermometer(other.address(), R"(<Import file="copy.teds"/>)")["module.xml"]);
  const Measured typed = measure_folder(folder.path(), {.typed = {{"t", 300}}})["y"];
  EXPECT_TRUE(near(typed.value, 26.85));
  EXPECT_EQ(typed.u, 0.125);
  EXPECT_EQ(other.connections(), 0);
  EXPECT_EQ(measure_folder(folder.path())["y"].u, 0.5);
}

}  // namespace
}  // namespace leafwise::test
