#include <sys/socket.h>

#include "common/text/words.hpp"
#include "tests/daemon/daemon.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

Files meters_and_a_vacancy() {
  return {
      {"rig.xml",
       rig_of({"a", "b", "c"}, R"x(<Measurand name="Δ" expression="3 * a - first(b)"/>)x")},
      {"a.xml", meter_for("a", "1")},
      {"b.xml",
       sim(R"(<Channel name="v" role="b" unit="mV" low="-5000" high="5000"><Source value="2000"/>)"
           R"(<Calibration date="2020-01-01" due="2021-01-01"/><Accuracy><Total standard="20"/></Accuracy></Channel>)"
           R"(<Channel name="idle" role="z" unit="V"><Source value="0"/></Channel>)")}};
}

/// Until it has those words, or the connection is closed.
std::string read_until(const Descriptor& client, const std::string& words) {
  std::string all;
  for (char c = 0; !all.ends_with(words) && read(client.get(), &c, 1) == 1;) {
    all += c;
  }
  return all;
}

void say(const Descriptor& client, std::string_view bytes) {
  send(client.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

constexpr std::string_view open_stream = "GET /api/v1/stream HTTP/1.1\r\nHost: localhost\r\n\r\n";

TEST(Http, AnswersHallsQuestionForAnyLabel) {
  const Folder folder(meters_and_a_vacancy());
  const Daemon daemon(folder);
  const auto ask = [&](const std::string& name, const std::string& label) {
    return daemon.json("/api/v1/results/" + name + "/uncertainty?label=" + label);
  };
  EXPECT_TRUE(near(ask("%CE%94", "a/v/offset")["component"], 0.3));
  EXPECT_TRUE(near(ask("%CE%94", "b%2Fv%2Ftotal%23first")["component"], -0.02));
  EXPECT_EQ(ask("A", "b/v/total"), (Json{{"label", "b/v/total"}, {"component", 0}}));
  EXPECT_EQ(ask("A", "b/v/total%23first")["component"], 0);
  EXPECT_EQ(ask("C", "a/v/offset").at("component"), nullptr);
  EXPECT_TRUE(has(ask("A", "a/v/ofset")["error"], {"a/v/offset"}));
  for (const auto& [target, status] :
       std::map<std::string, int>{{"/api/v1/results/A/uncertainty?label=x", 404},
                                  {"/api/v1/results/A/uncertainty", 400},
                                  {"/api/v1/results/X", 404},
                                  {"/api/v1/results/%", 400},
                                  {"/api/v1/results/%FF%00", 404},
                                  {"/api/v1/history?limit=-1", 400},
                                  {"/api/v1/history?form=2026-01-01", 400},
                                  {"/api/v1/history?from=yesterday", 400},
                                  {"/api/v1/history?result=X", 404},
                                  {"/api/v1/history?from=2026-01-01T00:00+01:00", 200},
                                  {"/dashboard/..%2Frig.xml", 404},
                                  {"/api/v2", 404}}) {
    EXPECT_EQ(daemon.get(target).status, status) << target;
  }
}

TEST(Http, StreamsTheSamples) {
  const Folder folder(meters_and_a_vacancy());
  const Daemon daemon(folder);
  const Descriptor client = daemon.connect();
  say(client, open_stream);
  EXPECT_TRUE(has(read_until(client, "\r\n\r\n"), {"200 OK", "text/event-stream"}));
  Json before;
  for (int i = 0; i < 3; ++i) {
    read_until(client, "data: ");
    const Json sample = Json::parse(read_until(client, "\n\n"));
    EXPECT_EQ(sample["results"][0]["text"], "1.00(10) V");
    EXPECT_GT(sample["time"], std::exchange(before, sample["time"]));
  }
}

TEST(Http, ABadRequestGetsA4xxAndDisturbsNoSample) {
  const Folder folder(meters_and_a_vacancy());
  const Daemon daemon(folder);
  const std::string start = "GET /healthz HTTP/1.1\r\nConnection: close\r\nHost: localhost\r\n";
  for (const auto& [bytes, status] : std::vector<std::pair<std::string, int>>{
           {"\x16\x03\x01 no HTTP\r\n\r\n", 400},
           {"GET /healthz HTTP/1.1\r\nConnection: close\r\n\r\n", 400},
           {start + "Host: localhost\r\n\r\n", 400},
           {start + "Content-Length: x\r\n\r\n", 400},
           {start + "X: " + std::string(100'000, 'x') + "\r\n\r\n", 431},
           {start + "Content-Length: 1000000\r\n\r\n" + std::string(1'000'000, 'x'), 413},
           {start + "Transfer-Encoding: chunked\r\n\r\nFFFFF\r\n" + std::string(100'000, 'x'), 413},
           {start + "Transfer-Encoding: chunked\r\n\r\n1;" + std::string(100'000, 'x'), 413},
           {text::replace_all(start, "GET", "POST") + "\r\n", 405}}) {
    EXPECT_EQ(daemon.exchange(bytes).status, status) << bytes.substr(0, 100);
  }
  const HttpReply head = daemon.exchange(text::replace_all(start, "GET", "HEAD") + "\r\n");
  EXPECT_EQ(head.status, 200);
  EXPECT_EQ(head.body, "");
  EXPECT_EQ(daemon.all("A", "status"), only_good);
}

TEST(Http, SlowClientsShutNobodyOutAndAreLetGo) {
  const Folder folder(meters_and_a_vacancy());
  const Daemon daemon(folder);
  std::vector<Descriptor> streams;
  for (int i = 0; i <= 32; ++i) {
    say(streams.emplace_back(daemon.connect()), open_stream);
    EXPECT_TRUE(has(read_until(streams.back(), "\r\n"), {i < 32 ? "200" : "503"}));
  }
  std::vector<Descriptor> slow;
  for (int i = 0; i < 300; ++i) {
    say(slow.emplace_back(daemon.connect()), "GET / HT");
  }
  EXPECT_EQ(daemon.get("/healthz").status, 200);
  const auto open = std::distance(
      std::filesystem::directory_iterator(fmt::format("/proc/{}/fd", daemon.process())), {});
  EXPECT_LT(open, 160);
  char c = 0;
  EXPECT_EQ(read(slow.back().get(), &c, 1), 0);
  // A stream outlasts that time-out, and its place is free again once it is closed.
  const std::string time = daemon.result("A")["time"].get<std::string>().substr(0, 18);
  EXPECT_TRUE(has(read_until(streams.front(), time), {time}));
  streams.clear();
  eventually("room for a stream", [&] {
    const Descriptor client = daemon.connect();
    say(client, open_stream);
    return has(read_until(client, "\r\n"), {"200"});
  });
}

TEST(Http, ChecksTheHostAndTheToken) {
  const Folder folder(meters_and_a_vacancy());
  folder.write("ncap.ini", "[http]\ntoken = 0123456789abcdef\nhosts = Bench.example, other\n");
  const Daemon daemon(folder);
  const auto status = [&](const std::string& host, const std::string& authorization) {
    return daemon
        .get("/api/v1/results",
             fmt::format("Host: {}\r\nAuthorization: {}\r\n", host, authorization))
        .status;
  };
  const std::string bearer = "Bearer 0123456789abcdef";
  for (const char* host : {"localhost", "127.0.0.1:1451", "[::1]:80", "bench.EXAMPLE:8080"}) {
    EXPECT_EQ(status(host, bearer), 200) << host;
  }
  for (const char* host :
       {"rebound.example", "localhost.rebound.example", "127.0.0.1.rebound.example", "192.0.2.1"}) {
    EXPECT_EQ(status(host, bearer), 403) << host;
  }
  // me:0123456789abcdef
  EXPECT_EQ(status("localhost", "Basic bWU6MDEyMzQ1Njc4OWFiY2RlZg=="), 200);
  for (const char* wrong : {"", "Bearer", "Bearer 0123456789abcde",
                            "Bearer 0123456789abcdef0123456789abcdef", "Basic !"}) {
    EXPECT_EQ(status("localhost", wrong), 401) << wrong;
  }
  EXPECT_EQ(daemon.get("/").status, 401);
  EXPECT_TRUE(lacks(daemon.log(), "0123456789abcdef"));
}

TEST(Http, PromtoolAcceptsTheMetricsWhateverTheNames) {
  const Folder folder(meters_and_a_vacancy());
  folder.write("caf\xE9.xml", text::replace_all(meter_for("c", "3"), "<Plugin",
                                                R"(<Meta serial="a&quot;} 1&#10;b\"/><Plugin)"));
  const Daemon daemon(folder);
  folder.write("metrics", daemon.get("/metrics").body);
  const Output checked = execute({"sh", "-c", R"("$0" check metrics < "$1")",
                                  source_dir() / ".cache/promtool", folder / "metrics"});
  EXPECT_EQ(checked.status, 0) << checked.err;
  EXPECT_TRUE(
      has(folder.read("metrics"),
          {"leafwise_result_value{name=\"A\",unit=\"V\"} 1\n",
           "leafwise_result_standard_uncertainty{name=\"A\",unit=\"V\"} 0.1\n",
           "leafwise_result_status{name=\"A\",status=\"good\"} 1\n",
           "leafwise_calibration_expiry_timestamp_seconds{device=\"b\",channel=\"v\"} 1609545600\n",
           R"(leafwise_device_up{device="café",serial="a\"} 1)"}));
}

TEST(Http, ServesDiscoveryDataAndTedsOfIeee1451) {
  const Folder folder(meters_and_a_vacancy());
  const Daemon daemon(folder);
  const auto ask = [&](const std::string& target) { return daemon.get("/1451/" + target).body; };
  EXPECT_TRUE(has(ask("Discovery/TIMDiscovery"),
                  {"<TIMDiscoveryHTTPResponse", "<errorCode>0<", "<timIds>1,2<"}));
  EXPECT_EQ(ask("discovery/transducerdiscovery.htm?TIMID=2&responseFormat=text"),
            "errorCode=0\ntimId=2\nchannelIds=1,2\nnames=v,idle\n");
  EXPECT_TRUE(
      has(ask("TransducerAccess/ReadData?timId=2&channelId=1&timeout=1"), {"<transducerData>2<"}));
  EXPECT_TRUE(has(ask("TransducerAccess/ReadData?timId=2&channelId=2"), {"<errorCode>13<"}));
  EXPECT_TRUE(has(ask("TransducerAccess/ReadData?timId=2&channelId=3"), {"<errorCode>2<"}));
  EXPECT_TRUE(has(ask("TransducerAccess/ReadData?timId=x"), {"<errorCode>11<"}));
  const std::string teds = "Teds?timId=2&channelId=1&TEDSType=3&responseFormat=text";
  EXPECT_TRUE(has(ask("TEDSManager/Read" + teds), {"HiLimit=5\n", "OError=0.02\n"}));
  const std::string raw = ask("TEDSManager/ReadRaw" + teds);
  folder.write("teds.base64", raw.substr(raw.find("teds=") + 5));
  folder.write("teds.bin", execute({"base64", "-d", folder / "teds.base64"}).out);
  EXPECT_TRUE(
      has(run_teds({"show", folder / "teds.bin"}).out, {"TransducerChannel", "OError", "0.02"}));

  // A device keeps its number, and gives no value that is not good.
  daemon.change([&] { std::filesystem::remove(folder / "a.xml"); });
  daemon.change([&] { folder.write("0.xml", meter_for("a", "9", "0.1", R"(high="5")")); });
  EXPECT_TRUE(has(ask("Discovery/TIMDiscovery"), {"<timIds>3,2<"}));
  EXPECT_TRUE(
      has(ask("TransducerAccess/ReadData?timId=3&channelId=1"), {"<errorCode>4<", "out_of_range"}));
}

}  // namespace
}  // namespace leafwise::test
