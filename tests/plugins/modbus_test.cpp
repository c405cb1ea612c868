#include <fmt/core.h>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/fake_meter.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

/// A result y0, y1, … for each Source.
Files modbus(const std::string& address, const Strings& sources, const std::string& settings = "") {
  std::string channels;
  std::string results;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    channels +=
        fmt::format(R"(<Channel name="c{0}" role="r{0}"><Source {1}/></Channel>)", i, sources[i]);
    results += fmt::format(
        R"(<Input name="x{0}" role="r{0}"/><Measurand name="y{0}" expression="x{0}"/>)", i);
  }
  return {{"unit.xml",
           fmt::format(R"(<TEDS><Plugin name="modbus" address="{}" unitId="7" {}/>{}</TEDS>)",
                       address, settings, channels)},
          {"rig.xml", rig(results)}};
}

class Pymodbus : public testing::Test {
 protected:
  Server server{{"/usr/bin/python3", source_dir() / "tests/plugins/modbus_server.py"}};
  Strings addresses = text::words(server.first_line());
};

TEST_F(Pymodbus, EveryTypeInEveryOrderOnTcpAndRtu) {
  const std::vector<std::pair<std::string, double>> types{{"int16", -1234},
                                                          {"uint16", 65000},
                                                          {"int32", -123456789},
                                                          {"uint32", 4e9},
                                                          {"int64", -1234567890123456},
                                                          {"uint64", 0x1p63 + 0x1p40 + 0x1p20},
                                                          {"float32", 239.25},
                                                          {"float64", -0.1}};
  const std::vector<Strings> orders{{"AB", "ABCD", "ABCDEFGH"},
                                    {"AB", "CDAB", "GHEFCDAB"},
                                    {"BA", "BADC", "BADCFEHG"},
                                    {"BA", "DCBA", "HGFEDCBA"}};
  Strings sources;
  for (std::size_t block = 0; block < orders.size(); ++block) {
    std::size_t first = 100 * (block + 1);
    for (const auto& [type, value] : types) {
      const std::size_t words = std::stoul(type.substr(type.size() - 2)) / 16;
      sources.push_back(fmt::format(R"(register="{}" type="{}" order="{}")", first, type,
                                    orders[block][words / 2]));
      first += words;
    }
  }
  ASSERT_EQ(addresses.size(), 2);
  for (const std::string& address : addresses) {
    auto results = measure(modbus(address, sources));
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const Measured& result = results[fmt::format("y{}", i)];
      EXPECT_EQ(result.value, types[i % types.size()].second) << sources[i] << result.reason;
    }
  }
}

TEST_F(Pymodbus, TablesScalesAndRefusals) {
  for (const std::string& address : addresses) {
    auto results = measure(modbus(
        address,
        {R"(register="0" type="int16" scale="0.1" offset="-5")",
         R"(register="0" type="int16" table="input")",
         R"(register="0x1" type="float32" order="CDAB")",
         R"(register="3" type="int16" faultCodes="0x7FFF -32768")", R"(register="50" type="int16")",
         R"(register="1" type="float32" order="CDAB" faultCodes="77.5146")"}));
    EXPECT_TRUE(has(results["y5"].reason, {"fault code"}));
    EXPECT_TRUE(near(results["y0"].value, 20));
    EXPECT_EQ(results["y1"].value, 77);
    EXPECT_NEAR(results["y2"].value, 77.5146, 5e-5);
    EXPECT_TRUE(has(results["y3"].reason, {"fault code 32767"}));
    EXPECT_TRUE(has(results["y4"].reason, {"registers 50 to 50", "Illegal data address"}));
  }
}

TEST_F(Pymodbus, HallsBudgetIsTheSameFromAScpiMeterAndAModbusProbe) {
  const FakeDevice dmm(Wire::tcp, meter({{"READ?", {{"+5.00000000E+00\n"}}},
                                         {"VOLT:DC:RANG?", {{"+1.00000000E+01\n"}}}}));
  const auto example = [](const char* name) {
    return text::read_file(source_dir() / "examples" / name);
  };
  ASSERT_EQ(example("instruments/rig.xml"), example("hall/rig.xml"));
  const Measured real =
      measure({{"rig.xml", example("hall/rig.xml")},
               {"dmm.xml", text::replace_all(example("instruments/dmm.xml"), "tcp://127.0.0.1:5025",
                                             dmm.address())},
               {"probe.xml", text::replace_all(example("instruments/probe.xml"),
                                               "tcp://127.0.0.1:502", addresses.at(0))}})["P"];
  const Measured simulated = measure_folder(source_dir() / "examples/hall")["P"];
  EXPECT_EQ(real.text, "245.18(11) mW") << real.reason;
  EXPECT_TRUE(near(real.components, simulated.components));
}

std::string with_crc(std::string frame) {
  unsigned crc = 0xFFFF;
  for (const char byte : frame) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) {
      crc = (crc >> 1U) ^ ((crc & 1U) * 0xA001);
    }
  }
  return frame.append({static_cast<char>(crc), static_cast<char>(crc >> 8U)});
}

/// Each register of its nth reply holds n. `change` gets that reply, and says what to send.
Responder rtu_unit(std::function<std::string(int n, const std::string& reply)> change) {
  return [change = std::move(change), n = 0](std::string& input) mutable -> std::optional<Reply> {
    if (input.size() < 8) {
      return std::nullopt;
    }
    std::string reply = input.substr(0, 2) + static_cast<char>(2 * input[5]);
    ++n;
    for (int i = 0; i < input[5]; ++i) {
      reply.append({0, static_cast<char>(n)});
    }
    input.erase(0, 8);
    return Reply{change(n, with_crc(reply))};
  };
}

constexpr const char* first_register = R"(register="0" type="uint16")";
constexpr const char* impatient = R"(timeout="300 ms")";

TEST(Modbus, AdjacentRegistersComeInOneRequestAndAGapIsNotRead) {
  const FakeDevice device(Wire::terminal,
                          rtu_unit([](int, const std::string& reply) { return reply; }));
  auto results = measure(
      modbus(device.address(), {R"(register="4" type="uint16")", R"(register="2" type="uint16")",
                                R"(register="0" type="uint32" order="ABCD")"}));
  // The first request only gets the unit in step.
  EXPECT_EQ(results["y2"].value, 0x20002);
  EXPECT_EQ(results["y1"].value, 2);
  EXPECT_EQ(results["y0"].value, 3);
}

TEST(Modbus, ALateReplyIsNotTheNextReading) {
  // The first reading, which is the second reply, comes out in place of the third.
  const auto slow = rtu_unit([late = std::string()](int n, const std::string& reply) mutable {
    return n == 2 || n == 3 ? std::exchange(late, reply) : reply;
  });
  const auto after = [&](std::size_t samples) {
    const FakeDevice device(Wire::terminal, slow);
    return measure(modbus(device.address(), {first_register}, impatient), {samples})["y0"];
  };
  EXPECT_TRUE(has(after(1).reason, {"unit 7", "did not answer"}));
  EXPECT_EQ(after(2).status, Status::missing);
  EXPECT_EQ(after(3).value, 5);
  // Nor is it the first reading of the next run.
  const FakeDevice device(Wire::terminal, slow);
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(measure(modbus(device.address(), {first_register}, impatient))["y0"].status,
              Status::missing);
  }
}

TEST(Modbus, HalfAReplyRubbishAndAHangUpAreMissing) {
  const auto status = [](Wire wire, const Responder& responder) {
    const FakeDevice device(wire, responder);
    return measure(modbus(device.address(), {first_register}, impatient))["y0"].status;
  };
  EXPECT_EQ(status(Wire::terminal,
                   rtu_unit([](int, const std::string& reply) { return reply.substr(0, 5); })),
            Status::missing);
  EXPECT_EQ(status(Wire::terminal,
                   rtu_unit([](int, std::string reply) { return reply.replace(3, 1, "!"); })),
            Status::missing);
  for (const Reply& reply : {Reply{"HTTP/1.1 400 Bad Request\r\n"}, Reply{"\1", true}}) {
    EXPECT_EQ(status(Wire::tcp,
                     [&](std::string& input) {
                       return std::exchange(input, "").empty() ? std::nullopt
                                                               : std::optional(reply);
                     }),
              Status::missing);
  }
}

TEST(Modbus, NothingIsGuessed) {
  const auto refused = [](const char* source) { return refusal(modbus("./ttyUSB0", {source})); };
  EXPECT_TRUE(has(refused(R"(register="0" type="float32")"), {"ABCD", "CDAB"}));
  EXPECT_TRUE(has(refused(R"(register="0" type="float" order="ABCD")"), {"float32 or float64"}));
  EXPECT_TRUE(has(refused(R"(register="0" type="int64" order="ABCD")"), {"ABCDEFGH"}));
  EXPECT_TRUE(has(refused(R"(register="65535" type="int32" order="ABCD")"), {"0 to 65534"}));
  EXPECT_TRUE(has(refused(R"(register="0" type="int16" faultCodes="65535")"), {"can hold"}));
  EXPECT_TRUE(has(refused(R"(register="0" type="int16" faultCodes="32767,32766")"), {"spaces"}));
  EXPECT_TRUE(has(refused(R"(register="0" type="int16" faultCodes="0x")"), {"\"0x\"", "number"}));
  EXPECT_TRUE(has(refused(R"(regster="0" type="int16")"), {"\"register\""}));
}

}  // namespace
}  // namespace leafwise::test
