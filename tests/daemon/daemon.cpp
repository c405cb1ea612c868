#include "tests/daemon/daemon.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <array>
#include <csignal>
#include <thread>

#include "common/text/words.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

using namespace std::chrono_literals;

Words command_for(const Folder& folder, const Words& flags, const Words& launcher) {
  Words command{binary_dir() / "bin/ncap", "serve", folder.path(), "--plugins", fixture_plugins()};
  command.insert(command.begin(), launcher.begin(), launcher.end());
  command.insert(command.end(), flags.begin(), flags.end());
  const bool has_file = std::filesystem::exists(folder / "ncap.ini");
  if (has_file) {
    command.insert(command.end(), {"--config", folder / "ncap.ini"});
  }
  if (std::ranges::count(flags, "--period") == 0 &&
      !(has_file && has(text::lower(folder.read("ncap.ini")), {"period"}))) {
    command.insert(command.end(), {"--period", "20ms"});
  }
  command.insert(command.end(), {"--listen", "127.0.0.1:0"});
  return command;
}

}  // namespace

void eventually(const std::string& what, const std::function<bool()>& holds) {
  for (const auto deadline = std::chrono::steady_clock::now() + 60s; !holds();) {
    if (std::chrono::steady_clock::now() > deadline) {
      throw std::runtime_error("never happened: " + what);
    }
    std::this_thread::sleep_for(10ms);
  }
}

std::string meter_for(const std::string& role, const std::string& values, const std::string& offset,
                      const std::string& attributes) {
  return sim(fmt::format(R"(<Channel name="v" role="{}" unit="V" {}><Source values="{}"/>)"
                         R"(<Accuracy><Offset standard="{}"/></Accuracy></Channel>)",
                         role, attributes, values, offset));
}

Files one_meter() {
  return {{"rig.xml", rig_of({"a"})}, {"a.xml", meter_for("a", "1")}};
}

std::string moody_for(const std::string& role, const std::string& inside,
                      const std::string& attributes) {
  return fmt::format(R"(<TEDS><Plugin name="moody" mood="mood"/>)"
                     R"(<Channel name="v" role="{}" unit="V" {}>{}</Channel></TEDS>)",
                     role, attributes, inside);
}

std::string rig_of(const Strings& roles, const std::string& more) {
  std::string body;
  for (const std::string& role : roles) {
    body += fmt::format(
        R"(<Input name="{0}" role="{0}" unit="V"/><Measurand name="{1}" expression="{0}"/>)", role,
        static_cast<char>(role.front() - 'a' + 'A'));
  }
  return rig(body + more);
}

Components components_of(const Json& result) {
  Components components;
  for (const Json& entry : result.at("budget")) {
    components[entry.at("label")] = entry.at("component");
  }
  return components;
}

Daemon::Daemon(const Folder& folder, const Words& flags, Await await, const Words& launcher)
    : server_(command_for(folder, flags, launcher), streams_ / "log"),
      port_(server_.first_line().substr(server_.first_line().rfind(':') + 1)) {
  port_.pop_back();
  if (await == Await::first_readings && !has_started()) {
    eventually("its devices have started", [&] { return has_started(); });
    start_ = json("/api/v1/results")["time"];
  }
}

bool Daemon::has_started() const {
  const std::string devices = get("/api/v1/devices").body;
  return lacks(devices, R"("starting")") && lacks(devices, "has not answered yet") &&
         lacks(devices, "not yet in use");
}

Daemon::~Daemon() {
  if (!is_stopped_) {
    EXPECT_EQ(server_.stop(SIGTERM), 0);
  }
  EXPECT_TRUE(lacks(log(), "Sanitizer"));
  if (testing::Test::HasFailure() || std::uncaught_exceptions() > 0) {
    fmt::print("The daemon's log:\n{}", log());
  }
}

int Daemon::stop(int signal) {
  is_stopped_ = true;
  return server_.stop(signal);
}

std::string Daemon::log() const {
  return streams_.read("log");
}

void Daemon::await_log(const std::string& words) const {
  eventually("the log says " + words, [&] { return has(log(), {words}); });
}

Descriptor Daemon::connect() const {
  Descriptor client(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address{
      AF_INET, htons(static_cast<std::uint16_t>(std::stoi(port_))), {htonl(INADDR_LOOPBACK)}};
  const timeval patience{60, 0};
  if (client.get() < 0 ||
      setsockopt(client.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) != 0 ||
      ::connect(client.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    throw std::runtime_error("the daemon does not listen");
  }
  return client;
}

HttpReply Daemon::exchange(const std::string& bytes) const {
  const Descriptor client = connect();
  send(client.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  std::string all;
  std::array<char, 16384> buffer{};
  for (ssize_t size = 0; (size = read(client.get(), buffer.data(), buffer.size())) > 0;) {
    all.append(buffer.data(), static_cast<std::size_t>(size));
  }
  const std::size_t gap = all.find("\r\n\r\n");
  return gap == std::string::npos
             ? HttpReply()
             : HttpReply{std::stoi(all.substr(9, 3)), all.substr(0, gap), all.substr(gap + 4)};
}

HttpReply Daemon::get(const std::string& target, const std::string& fields) const {
  return exchange(fmt::format("GET {} HTTP/1.1\r\n{}{}Connection: close\r\n\r\n", target,
                              fields.starts_with("Host") ? "" : "Host: localhost\r\n", fields));
}

Json Daemon::result(const std::string& name) const {
  return json("/api/v1/results/" + name);
}

Json Daemon::device(const std::string& name) const {
  for (const Json all = json("/api/v1/devices"); const Json& one : all.at("devices")) {
    if (one.at("name") == name) {
      return one;
    }
  }
  return {};
}

Json Daemon::await(const std::string& name, const char* key, const Json& value) const {
  Json found;
  eventually(fmt::format("{} has the {} {}", name, key, value.dump()), [&] {
    found = result(name);
    return value.is_number() && found[key].is_number()
               ? near(found[key].get<double>(), value.get<double>())
               : found[key] == value;
  });
  return found;
}

void Daemon::await_diagnostic(const std::string& words) const {
  eventually("a diagnostic says " + words,
             [&] { return has(get("/api/v1/diagnostics").body, {words}); });
}

void Daemon::await_samples(int count) const {
  for (; count > 0; --count) {
    const Json before = json("/api/v1/results")["time"];
    eventually("a sample", [&] { return json("/api/v1/results")["time"] != before; });
  }
}

void Daemon::change(const std::function<void()>& edit) const {
  const Json before = json("/healthz")["configuration"];
  edit();
  eventually("a new configuration", [&] { return json("/healthz")["configuration"] != before; });
}

Json Daemon::past(const std::string& name) const {
  const Json time = result(name)["time"];
  Json history;
  eventually("the record is up to date", [&] {
    history = json("/api/v1/history?limit=10000&result=" + name);
    return history["truncated"] == false && !history["results"].empty() &&
           history["results"].back()["time"] >= time;
  });
  Json counted = Json::array();
  std::ranges::copy_if(history["results"], std::back_inserter(counted),
                       [&](const Json& one) { return one["time"] >= start_; });
  return counted;
}

std::set<Json> Daemon::all(const std::string& name, const char* key) const {
  std::set<Json> values;
  for (const Json& one : past(name)) {
    values.insert(one.at(key));
  }
  return values;
}

}  // namespace leafwise::test
