#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include "ncap/host/acquire/back_off.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/fake_meter.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

constexpr const char* read_query = R"(query="READ?")";
constexpr const char* short_timeout = R"(timeout="300 ms")";

std::string scpi(const std::string& address, const std::string& settings, const std::string& body) {
  return fmt::format(R"(<TEDS><Plugin name="scpi" address="{}" {}/>{}</TEDS>)", address, settings,
                     body);
}

Measured read(const FakeDevice& device, const std::string& source = read_query,
              const std::string& settings = "", std::size_t samples = 1) {
  return measure(volts(scpi(device.address(), settings, channel(source, ""))), {samples})["y"];
}

Measured read_reply(const std::string& reply, const std::string& source = read_query) {
  return read(FakeDevice(Wire::tcp, meter({{"READ?", {{reply + "\n"}}}})), source);
}

testing::AssertionResult is_missing(const Measured& result, const Strings& reason) {
  return result.status == Status::missing ? has(result.reason, reason)
                                          : testing::AssertionFailure() << result.text;
}

TEST(Scpi, ReadsOverTcpASerialPortAndAUsbtmcFile) {
  const auto five = meter({{"READ?", {{"+5.00012000E+00\r\n"}}}});
  EXPECT_EQ(read(FakeDevice(Wire::tcp, five)).value, 5.00012);
  const FakeDevice terminal(Wire::terminal, five);
  EXPECT_EQ(read(terminal, read_query, R"(baud="19200" framing="8N2")", 3).value, 5.00012);
  // The terminal only stands in for the driver's blocking reads and writes.
  const FakeDevice other(Wire::terminal, five);
  const Folder folder(volts(scpi("./usbtmc0", "", channel(read_query, ""))));
  std::filesystem::create_symlink(other.address(), folder / "usbtmc0");
  EXPECT_EQ(measure_folder(folder.path())["y"].value, 5.00012);
}

TEST(Scpi, OverloadAndNotANumberInEverySpelling) {
  for (const char* reply : {"+9.90000000E+37", "-9.9E37", "INF", "-inf", "NINF"}) {
    EXPECT_EQ(read_reply(reply).status, Status::overload) << reply;
  }
  for (const char* reply : {"9.91E37", "NAN"}) {
    EXPECT_TRUE(is_missing(read_reply(reply), {"has no reading"})) << reply;
  }
}

TEST(Scpi, RubbishIsNeverANumber) {
  for (const char* reply : {"5.0VDC", "5 6", "+-5", "5.0E", "0x10", "1\r.234", "\xFF\x01"}) {
    EXPECT_TRUE(is_missing(read_reply(reply), {"is no number"})) << reply;
  }
  EXPECT_TRUE(is_missing(read_reply("5,001"), {"has 2 values", "field"}));
  EXPECT_TRUE(is_missing(read_reply("1,2", R"(query="READ?" field="3")"), {"has 2 values"}));
}

TEST(Scpi, ChannelsShareOneReply) {
  const FakeDevice device(Wire::tcp,
                          meter({{"READ?", {{"10, 3;x\n"}, {"500,600\n"}}}, {"R?", {{"10\n"}}}}));
  auto results = measure(
      {{"m.xml", scpi(device.address(), "", R"(
      <Channel name="a" role="a"><Source query="READ?" field="1"/></Channel>
      <Channel name="b" role="b"><Source query="READ?" field="2" rangeQuery="R?"/></Channel>)")},
       {"rig.xml",
        rig(R"(<Input name="a" role="a"/><Input name="b" role="b"/><Measurand name="y" expression="a - b"/>)")}});
  EXPECT_EQ(results["y"].value, 7);
}

TEST(Scpi, TheReportedRangeSizesTheLeaf) {
  const auto on_range = [](const char* range) {
    const FakeDevice device(Wire::tcp, meter({{"READ?", {{"0.5\n"}}}, {"RANG?", {{range}}}}));
    return measure(volts(
        scpi(device.address(), "", channel(R"(query="READ?" rangeQuery="RANG?")", R"(<Accuracy>
        <Range upTo="1"><Total limit="1% of range"/></Range>
        <Range upTo="10"><Total limit="1% of range"/></Range></Accuracy>)"))))["y"];
  };
  EXPECT_TRUE(near(on_range("+1.0E+01\n").components, {{"dmm/v@10/total", 0.1 / root3}}));
  EXPECT_EQ(on_range("100\n").status, Status::invalid);
  EXPECT_TRUE(is_missing(on_range("AUTO\n"), {"is no range"}));
}

TEST(Scpi, OnlyNewErrorsSpoilAReading) {
  const Reply none{"0,\"No error\"\n"};
  const Reply error{"-221,\"Settings conflict\"\n"};
  const auto with_queue = [](const std::vector<Reply>& queue, const char* settings) {
    return read(FakeDevice(Wire::tcp, meter({{"READ?", {{"5\n"}}}, {"SYST:ERR?", queue}})),
                read_query, settings);
  };
  EXPECT_EQ(with_queue({error, error, none}, "").value, 5);
  EXPECT_TRUE(is_missing(with_queue({none, error, none}, ""), {"-221", "READ?"}));
  EXPECT_TRUE(
      is_missing(with_queue({none, error, none}, R"(setup="CONF:VOLT")"), {"-221", "setup"}));
  EXPECT_TRUE(is_missing(with_queue({error}, ""), {"errorQuery"}));
  EXPECT_EQ(with_queue({error}, R"(errorQuery="none")").value, 5);
}

TEST(Scpi, AnotherMeterIsRefused) {
  const auto with = [](const char* identity, const char* meta) {
    const FakeDevice device(Wire::tcp, meter({{"READ?", {{"5\n"}}}, {"*IDN?", {{identity}}}}));
    return measure(volts(scpi(device.address(), "",
                              fmt::format("<Meta {}/>", meta) + channel(read_query, ""))))["y"];
  };
  EXPECT_TRUE(
      is_missing(with("Keysight,34461A,MY1,A.02\n", R"(model="34401A")"), {"34461A", "34401A"}));
  EXPECT_TRUE(is_missing(with("Keysight,34461A,MY12,A.02\n", R"(serial="MY1")"),
                         {"serial number", "MY12"}));
  EXPECT_EQ(with("KEITHLEY,MODEL 2000,0812345,A19\n", R"(model="2000" serial="812345")").value, 5);
  EXPECT_EQ(with("HP,34401A,0,11\n", R"(model="34401a" serial="US36")").value, 5);
}

TEST(Scpi, AMeterThatIsResetBetweenSamplesIsSetUpAgain) {
  const auto forgetful = by_line([is_set_up = false](const std::string& line) mutable {
    const bool was_set_up = line == "READ?" && std::exchange(is_set_up, false);
    is_set_up = is_set_up || line == "CONF";
    return Reply{Files{{"*IDN?", "A,B,0\n"},
                       {"SYST:ERR?", "0\n"},
                       {"READ?", was_set_up ? "5\n" : "1000\n"}}[line]};
  });
  const FakeDevice device(Wire::terminal, forgetful);
  EXPECT_EQ(read(device, read_query, R"(setup="CONF")", 2).value, 5);
  EXPECT_EQ(read(device, read_query, R"(setup="CONF" verify="connection")", 2).value, 1000);
}

TEST(Scpi, AFaultyDeviceIsMissingAndComesBack) {
  const std::map<std::string, Reply> faults{{"did not answer \"READ?\" within 0.3 s;", {}},
                                            {"but sent \"+5.0\"", {"+5.0"}},
                                            {"hung up", {"+5.0", true}}};
  for (const auto& [reason, fault] : faults) {
    const auto script = meter({{"READ?", {fault, {"7\n"}}}});
    EXPECT_TRUE(
        is_missing(read(FakeDevice(Wire::tcp, script), read_query, short_timeout), {reason}));
    EXPECT_EQ(read(FakeDevice(Wire::tcp, script), read_query, short_timeout, 2).value, 7);
  }
}

TEST(Scpi, AnAbsentDeviceIsMissingAndAFileIsLeftAlone) {
  const Folder folder(Files{{"notes.txt", "mine"}});
  for (const auto& [address, reason] :
       Files{{folder / "ttyUSB0", "is absent"}, {folder / "notes.txt", "is no serial port"}}) {
    EXPECT_TRUE(
        is_missing(measure(volts(scpi(address, "", channel(read_query, ""))))["y"], {reason}));
  }
  EXPECT_EQ(folder.read("notes.txt"), "mine");
}

TEST(Scpi, ALateReplyIsNotTheNextReading) {
  // The first reading comes out only when the next command has arrived.
  const FakeDevice device(Wire::terminal,
                          meter({{"*IDN?", {{"HP,34401A,0,1\n"}, {"111\nHP,34401A,0,1\n"}}},
                                 {"READ?", {{}, {"222\n"}}}}));
  EXPECT_EQ(read(device, read_query, R"(timeout="300 ms" errorQuery="none")", 2).value, 222);
}

TEST(Scpi, TwoFilesTakeTurnsOnOnePortWithTheirOwnSetup) {
  for (const Wire wire : {Wire::tcp, Wire::terminal}) {
    const FakeDevice device(
        wire, by_line([function = std::string()](const std::string& line) mutable {
          function = line.starts_with("CONF ") ? line.substr(5) : function;
          return Reply{Files{
              {"*IDN?", "A,B,0,0\n"}, {"SYST:ERR?", "0\n"}, {"READ?", function + "\n"}}[line]};
        }));
    const auto file = [&](const char* role, const char* setup) {
      return scpi(
          device.address(), setup,
          fmt::format(R"(<Channel name="c" role="{}"><Source query="READ?"/></Channel>)", role));
    };
    auto results = measure(
        {{"a.xml", file("a", R"(setup="CONF 10" verify="connection")")},
         {"b.xml", file("b", R"(setup="CONF 3" verify="connection")")},
         {"rig.xml",
          rig(R"(<Input name="a" role="a"/><Input name="b" role="b"/><Measurand name="y" expression="a - b"/>)")}},
        {3});
    EXPECT_EQ(results["y"].value, 7);
  }
}

TEST(Scpi, APortThatAnotherProgramHoldsIsLeftAlone) {
  const FakeDevice device(Wire::terminal, meter({{"READ?", {{"5\n"}}}}));
  const int other = open(device.address().c_str(), O_RDONLY | O_NOCTTY);
  ASSERT_EQ(flock(other, LOCK_EX), 0);
  EXPECT_TRUE(is_missing(read(device, read_query, short_timeout), {"another program holds"}));
  close(other);
  EXPECT_EQ(read(device).value, 5);
}

TEST(Scpi, BadSettingsAreRefusedWithoutTouchingTheDevice) {
  const FakeDevice device(Wire::tcp, meter({}));
  const auto refused = [&](const std::string& settings, const std::string& source = read_query) {
    return refusal(volts(scpi(device.address(), settings, channel(source, ""))));
  };
  EXPECT_EQ(refused(""), "");
  EXPECT_TRUE(has(refused(R"(timout="1")"), {"dmm.xml:1", "\"timeout\""}));
  EXPECT_TRUE(has(refused(R"(timeout="500")"), {"with its unit"}));
  EXPECT_TRUE(has(refused(R"(timeout="5 V")"), {"timeout=\"5 V\""}));
  EXPECT_TRUE(has(refused(R"(baud="9601")"), {"9600"}));
  EXPECT_TRUE(has(refused(R"(setup="*OPC?")"), {"leave out the query"}));
  EXPECT_TRUE(has(refused("", R"(query="READ")"), {"question mark"}));
  for (const char* address :
       {"127.0.0.1:5025", "tcp://", "tcp://127.0.0.1:99999", "udp://127.0.0.1"}) {
    EXPECT_TRUE(
        has(refusal(volts(scpi(address, "", channel(read_query, "")))), {"tcp://HOST:PORT"}));
  }
  EXPECT_EQ(device.connections(), 0);
}

TEST(BackOff, PausesGrowAndEndWithASuccess) {
  ncap::BackOff back_off;
  const Clock::time_point now(std::chrono::hours(1));
  for (const int pause : {0, 0, 250, 500, 1000, 2000, 4000, 8000, 16000, 30000, 30000}) {
    back_off.fail(now);
    EXPECT_FALSE(back_off.allows(now + std::chrono::milliseconds(pause - 1)));
    EXPECT_TRUE(back_off.allows(now + std::chrono::milliseconds(pause)));
  }
  back_off.succeed();
  EXPECT_TRUE(back_off.allows(now));
}

TEST(BackOff, SparesADeviceThatKeepsHangingUp) {
  const FakeDevice device(Wire::tcp, meter({{"*IDN?", {{"", true}}}}));
  EXPECT_TRUE(is_missing(read(device, read_query, "", 100), {"hung up"}));
  EXPECT_GE(device.connections(), 3);
  EXPECT_LT(device.connections(), 20);
}

}  // namespace
}  // namespace leafwise::test
