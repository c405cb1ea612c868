#pragma once

// Requests and responses as plain data, so that only server.cpp sees Beast.

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace leafwise::ncap::http {

using Pairs = std::vector<std::pair<std::string, std::string>>;

struct Request {
  std::string method;
  /// As it was sent.
  std::string target;
  /// Empty unless there is exactly one such field.
  std::string host;
  std::string authorization;
  /// The address of this machine that the client has reached.
  std::string local_address;
};

struct Response {
  unsigned status = 200;
  std::string content_type;
  std::string body;
  Pairs fields;
  /// Server-sent events follow, in place of a body.
  bool is_stream = false;
};

/// A request that cannot be served. The message reads "cause; remedy".
class Failure : public std::runtime_error {
 public:
  Failure(unsigned code, const std::string& message) : std::runtime_error(message), status(code) {}

  unsigned status;
};

/// {"error": message}
Response error_response(unsigned status, const std::string& message);

/// A request's target, decoded.
struct Target {
  /// Throws a Failure if it is malformed.
  explicit Target(std::string_view target);

  /// Names match in any letter case.
  [[nodiscard]] std::vector<std::string> all(std::string_view name) const;
  /// Throws a Failure if it is given twice.
  [[nodiscard]] std::optional<std::string> one(std::string_view name) const;
  /// A whole number up to `most`. Throws a Failure if it is anything else.
  [[nodiscard]] std::optional<unsigned> number(std::string_view name, unsigned most) const;
  /// Throws a Failure if there is a parameter that is not `known`.
  void allow_only(const std::vector<std::string>& known) const;

  std::vector<std::string> segments;
  Pairs parameters;
};

std::string to_base64(std::string_view bytes);
/// As far as it is sound.
std::string from_base64(std::string_view text);

}  // namespace leafwise::ncap::http
