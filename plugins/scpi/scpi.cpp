// Instruments that speak SCPI, over TCP, a serial port or USBTMC.

#include <array>
#include <leafwise/plugin.hpp>
#include <map>

#include "fault.hpp"
#include "scpi/reply.hpp"
#include "transport/link.hpp"

namespace leafwise::scpi {
namespace {

/// One line, as a second would put replies out of step.
std::string read_command(const sdk::Settings& config, const char* name, const char* fallback,
                         bool is_query) {
  std::string command = config.text(name, fallback);
  if (command.find_first_of("\r\n") != std::string::npos) {
    config.refuse(name, "write it on one line, with ;: between commands");
  }
  if (!command.empty() && is_query != (command.find('?') != std::string::npos)) {
    config.refuse(name, is_query ? "a query has a question mark" : "leave out the query");
  }
  return command;
}

struct Request {
  std::string query;
  std::string range_query;
};

struct Answer {
  std::string values;
  /// By their queries.
  std::map<std::string, std::string> ranges;
  std::string errors;
};

class Instrument : public sdk::Device {
 public:
  explicit Instrument(const sdk::DeviceConfig& config)
      : link_(transport::read_endpoint(config, "5025")),
        model_(config.model()),
        serial_(config.serial()),
        setup_(read_command(config, "setup", "", false)),
        error_query_(config.text("errorQuery", "") == "none"
                         ? ""
                         : read_command(config, "errorQuery", "SYST:ERR?", true)),
        terminator_(std::array{"\n", "\r\n", "\r"}.at(
            config.choice("terminator", {"LF", "CRLF", "CR"}, 0))),
        repeats_setup_(config.choice("verify", {"sample", "connection"}, 0) == 0) {}

  void add(const Request& request) { requests_.push_back(request); }
  [[nodiscard]] const Answer& answer(const Request& request) const {
    return answers_.at(request.query);
  }

  void connect(std::span<const std::size_t> channels) override {
    connected_.assign(channels.begin(), channels.end());
  }

  void begin_sample() override {
    answers_.clear();
    link_.take_turn([&](bool is_resumed) {
      // Another program may have had its turn, or the instrument may have been reset or exchanged.
      if (!is_resumed || repeats_setup_) {
        start();
      }
      for (const std::size_t channel : connected_) {
        // Channels with one query share one reply, and so one moment.
        if (const std::string& query = requests_[channel].query; !answers_.contains(query)) {
          answers_[query] = measure(query);
        }
      }
    });
  }

 private:
  void send(const std::string& command) { link_.send(command + terminator_, shown(command)); }

  std::string receive() { return link_.receive_line(terminator_.back()); }

  Answer measure(const std::string& query) {
    Answer answer{ask(query)};
    for (const std::size_t channel : connected_) {
      const auto& [its_query, range_query] = requests_[channel];
      if (its_query == query && !range_query.empty() && !answer.ranges.contains(range_query)) {
        answer.ranges[range_query] = ask(range_query);
      }
    }
    answer.errors = take_errors();
    return answer;
  }

  /// Passes over the late answer to an earlier *IDN?.
  std::string ask(const std::string& query) {
    send(query);
    std::string line = receive();
    while (line == identity_) {
      line = receive();
    }
    return line;
  }

  /// An instrument answers in order, so whatever comes before its identity is a late reply.
  void start() {
    send("*IDN?");
    for (identity_.clear(); !is_identity(identity_);) {
      identity_ = receive();
    }
    check_identity(identity_, model_, serial_);
    take_errors();
    if (!setup_.empty()) {
      send(setup_);
      if (const std::string errors = take_errors(); !errors.empty()) {
        fail("the instrument answers its setup with the error {}; check the commands", errors);
      }
    }
  }

  /// Empties the error queue, and gives its first entry.
  std::string take_errors() {
    constexpr int longest_queue = 100;
    std::string first;
    for (int i = 0; !error_query_.empty(); ++i) {
      const std::string line = ask(error_query_);
      const auto code = parse_number(split_fields(line).front());
      if (!code || i == longest_queue) {
        fail(
            R"(the instrument answers {} with {}; if it has no error queue, set errorQuery="none")",
            error_query_, shown(line));
      }
      if (code == 0) {
        break;
      }
      first = first.empty() ? shown(line) : first;
    }
    return first;
  }

  transport::Link link_;
  std::string model_;
  std::string serial_;
  std::string setup_;
  std::string error_query_;
  std::string terminator_;
  bool repeats_setup_;
  std::string identity_;
  std::vector<Request> requests_;
  std::vector<std::size_t> connected_;
  std::map<std::string, Answer> answers_;
};

class Query : public sdk::Sensor {
 public:
  Query(const sdk::ChannelConfig& config, Instrument& instrument)
      : instrument_(instrument),
        request_{read_command(config, "query", "", true),
                 read_command(config, "rangeQuery", "", true)},
        field_(static_cast<std::size_t>(config.integer("field", 1, 100'000, 0))) {
    if (request_.query.empty()) {
      config.refuse("query", "give one such as MEAS:VOLT:DC?");
    }
    instrument.add(request_);
  }

  [[nodiscard]] bool reports_range() const override { return !request_.range_query.empty(); }

  sdk::Reading read() override {
    const Answer& answer = instrument_.answer(request_);
    sdk::Reading reading = to_reading(value(answer.values));
    if (!answer.errors.empty() && reading.status != Status::overload) {
      fail("the instrument reports the error {} after {}; check the query and the setup",
           answer.errors, shown(request_.query));
    }
    if (!request_.range_query.empty()) {
      const std::string& range = answer.ranges.at(request_.range_query);
      const auto fields = split_fields(range);
      reading.range = parse_number(fields.front()).value_or(0);
      if (to_reading(reading.range).status != Status::good || reading.range <= 0 ||
          fields.size() > 1) {
        fail("{} is no range; check {}", shown(range), shown(request_.range_query));
      }
    }
    return reading;
  }

 private:
  [[nodiscard]] double value(const std::string& reply) const {
    const auto fields = split_fields(reply);
    if (field_ == 0 ? fields.size() > 1 : field_ > fields.size()) {
      fail(R"(the reply {} has {} values; choose one of them with field="N")", shown(reply),
           fields.size());
    }
    const auto number = parse_number(fields[field_ == 0 ? 0 : field_ - 1]);
    if (!number) {
      fail("the reply {} to {} is no number; have the instrument send bare numbers in ASCII",
           shown(reply), shown(request_.query));
    }
    return *number;
  }

  const Instrument& instrument_;
  Request request_;
  /// From 1, or 0 for the only one.
  std::size_t field_;
};

}  // namespace
}  // namespace leafwise::scpi

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  using namespace leafwise;
  return sdk::plugin<scpi::Query, scpi::Instrument>(
      {.name = "scpi",
       .version = PLUGIN_VERSION,
       .description = "a SCPI instrument on TCP, a serial port or USBTMC",
       .on_plugin = transport::with_endpoint_settings(
           {{"handshake", "of a serial port: none (the default) or rtscts"},
            {"terminator", "ends a command: LF (the default), CRLF or CR"},
            {"setup", "commands that prepare the instrument"},
            {"verify", "when to ask *IDN? and send setup: each sample (the default) or connection"},
            {"errorQuery", "SYST:ERR? by default, or none"}}),
       .on_source = {{"query", "asks for a reading", true},
                     {"field", "which of several values in the reply, from 1"},
                     {"rangeQuery", "asks for the range in use"}}});
}
