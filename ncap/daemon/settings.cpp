#include "ncap/daemon/settings.hpp"

#include <algorithm>
#include <boost/property_tree/ini_parser.hpp>
#include <functional>
#include <sstream>

#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using Duration = std::chrono::microseconds;

constexpr std::size_t shortest_token = 16;

Duration duration_within(const std::string& text, Duration least, Duration most,
                         const char* range) {
  const Duration duration = parse_duration(text);
  if (duration < least || duration > most) {
    refuse("{} is beyond the limit; give {}", text::quote(text), range);
  }
  return duration;
}

/// A number alone is in seconds.
Duration interval(const std::string& text) {
  const bool is_bare = text::try_number(text, text::DecimalMark::point).has_value();
  return duration_within(is_bare ? text + " s" : text, 1ms, 24h, "1 ms to 24 h");
}

std::string token(const std::string& text) {
  if (!text.empty() && (text.size() < shortest_token || text::words(text).size() > 1)) {
    refuse(
        "it is too short, or has a space; give {} or more characters, as from: openssl rand -hex "
        "16",
        shortest_token);
  }
  return text;
}

std::string not_empty(const std::string& text, const char* noun) {
  if (text.empty()) {
    refuse("it is empty; give a {}, or leave it out", noun);
  }
  return text;
}

std::string location(const std::string& text) {
  if (!mqtt::is_topic(text)) {
    refuse("{} cannot stand in a topic; write it as plant/hall2, without + or #",
           text::quote(text));
  }
  return text;
}

std::size_t queue_length(const std::string& text) {
  const double length = text::number(text);
  if (length < 1 || length > 1e7) {
    refuse("{} is beyond the limit; give 1 to 10000000 results", text::quote(text));
  }
  return static_cast<std::size_t>(length);
}

/// What stands in quotes, or else before a remark.
std::string plain_value(std::string_view value) {
  if (value.starts_with('"') && value.rfind('"') > 0) {
    return std::string(value.substr(1, value.rfind('"') - 1));
  }
  for (const char* start : {" ;", "\t;", " #", "\t#"}) {
    value = text::trim(value.substr(0, value.find(start)));
  }
  return std::string(value);
}

/// PropertyTree keeps no lines. Without a key, that of the section's heading.
int line_of(const std::string& content, const std::string& section, const std::string& key) {
  std::istringstream lines(content);
  std::string within;
  int number = 0;
  for (std::string whole; std::getline(lines, whole);) {
    ++number;
    const std::string_view line = text::trim(whole);
    const bool is_heading = line.starts_with('[');
    within = is_heading ? text::trim(line.substr(1, line.find(']') - 1)) : within;
    if (within == section &&
        (is_heading ? "" : text::trim(line.substr(0, line.find('=')))) == key) {
      return number;
    }
  }
  return 0;
}

class SettingsReader {
 public:
  explicit SettingsReader(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  void read_file(const fs::path& file) {
    std::string content;
    boost::property_tree::ptree tree;
    diagnostics_.attempt({file}, "", [&] { content = text::read_file(file); });
    try {
      std::istringstream lines(content);
      boost::property_tree::read_ini(lines, tree);
    } catch (const boost::property_tree::ini_parser_error& error) {
      diagnostics_.error({file, static_cast<int>(error.line())},
                         error.message() +
                             "; write each [section] once, and under it each "
                             "key = value once");
    }
    folder_ = file.parent_path();
    for (const auto& [section, keys] : tree) {
      if (keys.empty()) {
        take({file, line_of(content, "", section)}, "", section, keys.data());
      }
      for (const auto& [key, value] : keys) {
        take({file, line_of(content, section, key)}, section, key, value.data());
      }
    }
    folder_.clear();
  }

  void take_flag(const std::string& key, const std::string& value) {
    const std::map<std::string, std::string> flags{{"file", "record"}, {"broker", "mqtt"}};
    about("--" + (flags.contains(key) ? flags.at(key) : key),
          [&] { std::ranges::find(keys_, key, &Key::name)->take(value); });
  }

  DaemonSettings finish(const Place& place) {
    if (broker_) {
      broker_->user = uplink_.broker.user.empty() ? broker_->user : uplink_.broker.user;
      broker_->password =
          uplink_.broker.password.empty() ? broker_->password : uplink_.broker.password;
      broker_->ca_file = uplink_.broker.ca_file;
      uplink_.broker = *broker_;
      settings_.mqtt = uplink_;
      diagnostics_.attempt(place, "", [&] { mqtt::check(uplink_.broker); });
    }
    Timing& timing = settings_.timing;
    timing.stale = stale_.value_or(
        std::max<Duration>(3 * std::chrono::duration_cast<Duration>(timing.period), 2s));
    timing.timeout = timeout_.value_or(
        std::clamp<Duration>(std::chrono::duration_cast<Duration>(timing.stale), 10s, 10min));
    return settings_;
  }

 private:
  struct Key {
    std::string section;
    std::string name;
    std::function<void(const std::string&)> take;
  };

  void take(const Place& place, const std::string& section, const std::string& name,
            const std::string& value) {
    // PropertyTree makes no difference between an empty section and an empty key.
    if (section.empty() && value.empty()) {
      return;
    }
    diagnostics_.attempt(place, text::quote(name), [&] {
      const auto key = std::ranges::find(keys_, text::lower(name), &Key::name);
      if (key == keys_.end()) {
        refuse("there is no such setting; {}", text::suggest(name, transformed(keys_, &Key::name)));
      }
      if (key->section != text::lower(section)) {
        refuse("it is in the wrong section; put it under [{}]", key->section);
      }
      key->take(plain_value(value));
    });
  }

  [[nodiscard]] fs::path path(const std::string& written) const {
    return folder_ / not_empty(written, "path");
  }

  Diagnostics& diagnostics_;
  fs::path folder_;
  DaemonSettings settings_;
  std::optional<mqtt::Broker> broker_;
  UplinkSettings uplink_;
  std::optional<Duration> stale_;
  std::optional<Duration> timeout_;
  std::vector<Key> keys_{
      {"sampling", "period", [this](auto& text) { settings_.timing.period = interval(text); }},
      {"sampling", "stale", [this](auto& text) { stale_ = interval(text); }},
      {"sampling", "timeout", [this](auto& text) { timeout_ = interval(text); }},
      {"http", "listen", [this](auto& text) { settings_.listen = http::parse_address(text); }},
      {"http", "token", [this](auto& text) { settings_.access.token = token(text); }},
      {"http", "hosts",
       [this](auto& text) {
         settings_.access.hosts = text::words(text::replace_all(text, ",", " "));
       }},
      {"record", "file", [this](auto& text) { settings_.record = path(text); }},
      {"record", "retention",
       [this](auto& text) {
         if (!text::equal_ignoring_case(text, "forever")) {
           settings_.retention =
               duration_within(text, 1s, std::chrono::years(100), "1 s to 100 years, or forever");
         }
       }},
      {"mqtt", "broker", [this](auto& text) { broker_ = mqtt::parse_broker(text); }},
      {"mqtt", "user", [this](auto& text) { uplink_.broker.user = text; }},
      {"mqtt", "password", [this](auto& text) { uplink_.broker.password = text; }},
      {"mqtt", "ca_file", [this](auto& text) { uplink_.broker.ca_file = path(text); }},
      {"mqtt", "ncap", [this](auto& text) { settings_.name = not_empty(text, "name"); }},
      {"mqtt", "location", [this](auto& text) { uplink_.location = location(text); }},
      {"mqtt", "queue", [this](auto& text) { uplink_.queue = queue_length(text); }},
      {"plugins", "folder", [this](auto& text) { settings_.plugin_folders = {path(text)}; }}};
};

}  // namespace

std::optional<DaemonSettings> read_settings(const SettingSources& sources,
                                            Diagnostics& diagnostics) {
  SettingsReader reader(diagnostics);
  if (sources.file) {
    reader.read_file(*sources.file);
  }
  for (const auto& [key, value] : sources.flags) {
    reader.take_flag(key, value);
  }
  const DaemonSettings settings = reader.finish({sources.file.value_or("--mqtt")});
  return diagnostics.has_errors() ? std::nullopt : std::optional(settings);
}

}  // namespace leafwise::ncap
