#include <nlohmann/json.hpp>

#include "common/dot16/message.hpp"
#include "common/mqtt/broker.hpp"
#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "teds/forms/bytes.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

using dot16::Form;
using dot16::Message;
using dot16::to_hex;
using Json = nlohmann::json;

std::string octets_of(const std::string& digits) {
  const teds::Bytes bytes = teds::from_hex(digits).value_or(teds::Bytes());
  return {bytes.begin(), bytes.end()};
}

/// Under the names of the samples.
Json fields_of(const Message& m, std::size_t size) {
  Strings tims(m.tims.size());
  std::ranges::transform(m.tims, tims.begin(), to_hex);
  const auto service = static_cast<unsigned>(m.service);
  return {{"netSvcType", service >> 8U},
          {"netSvcId", service & 0xFFU},
          {"msgType", m.kind},
          {"msgLength", size - (m.dialect == dot16::Dialect::keio ? 6 : 5)},
          {"errorCode", m.error},
          {"appId", to_hex(m.app)},
          {"ncapId", to_hex(m.ncap)},
          {"timId", to_hex(m.tim)},
          {"channelId", m.channel},
          {"name", m.name},
          {"addressType", has(m.address, {":"}) ? 2 : 1},
          {"address", m.address},
          {"timIds", tims},
          {"channelIds", m.channels},
          {"names", m.texts},
          {"values", m.texts},
          {"value", m.value},
          {"samplingMode", m.sampling_mode},
          {"accessCode", m.access_code},
          {"offset", m.offset},
          {"teds", to_hex(m.teds)},
          {"tedsSize", m.count},
          {"numOfSamples", m.count},
          {"intervalRaw", m.interval.count()},
          {"startRaw", m.time.count()},
          {"timeoutRaw", m.timeout.count()},
          {"timeoutSeconds", std::chrono::duration<double>(m.timeout).count()},
          {"timestampNs", m.time.count()},
          {"seconds", m.time.count() / 1'000'000'000},
          {"nanoseconds", m.time.count() % 1'000'000'000}};
}

void expect_binary(const Json& sample) {
  const std::string octets = octets_of(sample["hex"]);
  if (sample.contains("fault") && !sample.contains("decoded")) {
    EXPECT_TRUE(has(thrown([&] { decode(octets, Form::binary); }), {"malformed"}));
    return;
  }
  const Message message = decode(octets, Form::binary);
  const Json found = fields_of(message, octets.size());
  for (const Json stated = sample.value("decoded", Json::object());
       const auto& [key, value] : stated.items()) {
    EXPECT_EQ(found.at(key), value) << key;
  }
  EXPECT_EQ(to_hex(encode(message, Form::binary)), sample["hex"].get<std::string>());
}

void expect_text(const std::string& topic, const std::string& line) {
  if (!topic.starts_with("_1451.1.6/C")) {
    // These are bare numbers, which the plugin mqtt reads.
    EXPECT_TRUE(text::try_number(line, text::DecimalMark::point));
  } else if (const Message message = decode(line, Form::csv); !message.teds.empty()) {
    EXPECT_EQ(message.teds, line.substr(line.find("<?xml")));
  } else {
    EXPECT_EQ(encode(message, Form::csv), line);
  }
}

TEST(Dot16, EveryMessageOfOthersDecodesAsStatedAndIsWrittenAsItWas) {
  const auto folder = sample_data() / "1451.0/messages";
  if (!std::filesystem::exists(folder)) {
    GTEST_SKIP() << lacking(sample_data());
  }
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    for (const Json& sample : Json::parse(text::read_file(file))) {
      SCOPED_TRACE(sample.dump());
      sample.contains("hex") ? expect_binary(sample) : expect_text(sample["topic"], sample["text"]);
      ++count;
    }
  }
  EXPECT_GT(count, 60);
}

TEST(Dot16, ReadsATimeAndADurationInEitherDialectAndNoCutMessage) {
  const std::string ids(96, '7');
  // 1,700,000,000.5 s and 2 s.
  for (const auto& [reply, command] : std::map<std::string, std::string>{
           {"02010200420000" + ids + "0001312e3500" + "00006553f1001dcd6500",
            "020101003b" + ids + "000105" + "0000773594000000"},
           {"020102003f0000" + ids + "0001312e3500" + "17979cfe53f76500",
            "020101003a" + ids + "000105" + "0000000077359400"}}) {
    const Message message = decode(octets_of(reply), Form::binary);
    EXPECT_EQ(message.value, "1.5");
    EXPECT_EQ(message.time, std::chrono::milliseconds(1'700'000'000'500));
    EXPECT_EQ(decode(octets_of(command), Form::binary).timeout, std::chrono::seconds(2));
    for (std::size_t size = 0; size < reply.size() / 2; ++size) {
      EXPECT_TRUE(has(
          thrown([&, &whole = reply] { decode(octets_of(whole).substr(0, size), Form::binary); }),
          {"malformed"}))
          << size;
    }
  }
}

TEST(Mqtt, ReadsABrokersUrl) {
  EXPECT_EQ(mqtt::parse_broker("mqtt://plant"), (mqtt::Broker{"plant", 1883}));
  EXPECT_EQ(mqtt::parse_broker("MQTTS://me:a%40:b@[::1]:99/"),
            (mqtt::Broker{"::1", 99, true, "me", "a@:b"}));
  for (const char* url : {"plant", "http://plant", "mqtt://", "mqtt://plant:0", "mqtt://plant:x",
                          "mqtt://plant/topic", "mqtt://a:%@b"}) {
    EXPECT_TRUE(has(thrown([&] { mqtt::parse_broker(url); }), {"mqtt://HOST"})) << url;
  }
  EXPECT_EQ(mqtt::topic_level("Prüf stand/+#%\n"), "Prüf stand%2F%2B%23%25%0A");
  EXPECT_EQ(mqtt::topic_level("caf\xE9"), "caf%E9");
}

}  // namespace
}  // namespace leafwise::test
