#pragma once

// `ncap serve` on a rig of its own, as its users meet it.

#include <fmt/core.h>

#include <functional>
#include <nlohmann/json.hpp>
#include <set>
#include <string>

#include "common/text/descriptor.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {

using Json = nlohmann::json;

struct HttpReply {
  /// 0 if the connection was closed without one.
  int status = 0;
  std::string head;
  std::string body;
};

/// Waits long, so that a busy machine fails no test. Throws if it never holds.
void eventually(const std::string& what, const std::function<bool()>& holds);

/// A simulated device whose one channel `v` reads volts for that role, with an offset leaf.
std::string meter_for(const std::string& role, const std::string& values,
                      const std::string& offset = "0.1", const std::string& attributes = "");
/// A rig with the result A, which such a device gives as 1 V.
Files one_meter();
/// A device of the plugin moody, which follows the file `mood`.
std::string moody_for(const std::string& role, const std::string& inside = "",
                      const std::string& attributes = "");
/// For each role an Input in volts, and a result that is it, named in upper case.
std::string rig_of(const Strings& roles, const std::string& more = "");

/// When it ends, it must exit with 0 and no sanitizer may have spoken.
class Daemon {
 public:
  enum class Await { first_readings, nothing };

  /// It gets the folder's ncap.ini, and a period of 20 ms unless that or a flag sets one. On a busy
  /// machine, its devices may take longer to start than it waits for them. A `launcher` must
  /// replace itself with the command that follows it.
  explicit Daemon(const Folder& folder, const Words& flags = {},
                  Await await = Await::first_readings, const Words& launcher = {});
  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;
  ~Daemon();

  [[nodiscard]] int process() const { return server_.process(); }
  [[nodiscard]] const std::string& port() const { return port_; }
  /// Gives its exit status, which may then be any.
  int stop(int signal);
  [[nodiscard]] std::string log() const;
  void await_log(const std::string& words) const;

  [[nodiscard]] Descriptor connect() const;
  /// Sends the bytes, and reads until the daemon closes.
  [[nodiscard]] HttpReply exchange(const std::string& bytes) const;
  [[nodiscard]] HttpReply get(const std::string& target, const std::string& fields = "") const;
  [[nodiscard]] Json json(const std::string& target) const { return Json::parse(get(target).body); }

  [[nodiscard]] Json result(const std::string& name) const;
  /// Null if there is none.
  [[nodiscard]] Json device(const std::string& name) const;
  /// The result, once that key has that value.
  Json await(const std::string& name, const char* key, const Json& value) const;
  void await_diagnostic(const std::string& words) const;
  void await_samples(int count) const;
  /// Until the change has brought a new configuration.
  void change(const std::function<void()>& edit) const;
  /// Whether every device has started, and has answered or failed.
  [[nodiscard]] bool has_started() const;
  /// The result in every sample up to now, but for those of a slow start.
  [[nodiscard]] Json past(const std::string& name) const;
  /// What that key has been in them.
  [[nodiscard]] std::set<Json> all(const std::string& name, const char* key) const;

 private:
  Folder streams_;
  Server server_;
  std::string port_;
  /// Of the first sample that counts.
  Json start_;
  bool is_stopped_ = false;
};

Components components_of(const Json& result);
inline const std::set<Json> only_good{"good"};

}  // namespace leafwise::test
