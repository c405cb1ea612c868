#include "ncap/daemon/http/access.hpp"

#include <arpa/inet.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap::http {
namespace {

/// In its usual spelling, and an IPv4 address inside an IPv6 one as itself. Empty if it is none.
std::string numeric(const std::string& host) {
  const int family = host.find(':') != std::string::npos ? AF_INET6 : AF_INET;
  in6_addr bytes{};
  std::array<char, INET6_ADDRSTRLEN> usual{};
  if (inet_pton(family, host.c_str(), &bytes) != 1) {
    return "";
  }
  const std::string spelling = inet_ntop(family, &bytes, usual.data(), usual.size());
  return spelling.starts_with("::ffff:") && spelling.find('.') != std::string::npos
             ? spelling.substr(spelling.rfind(':') + 1)
             : spelling;
}

/// The host without brackets, and the port.
std::pair<std::string, std::string> split_authority(const std::string& authority) {
  const std::size_t colon = authority.rfind(':');
  const bool has_port = colon != std::string::npos && !authority.ends_with(']');
  std::string host = text::lower(has_port ? authority.substr(0, colon) : authority);
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  }
  return {host, has_port ? authority.substr(colon + 1) : ""};
}

std::string machine_name() {
  std::array<char, HOST_NAME_MAX + 1> name{};
  gethostname(name.data(), name.size() - 1);
  return text::lower(name.data());
}

bool is_ours(const std::string& host, const Request& request, const Access& access) {
  const auto is_host = [&](const std::string& name) {
    return text::equal_ignoring_case(name, host);
  };
  const std::string number = numeric(host);
  const bool is_here =
      !number.empty() && (Address{number}.is_loopback() || number == "0.0.0.0" || number == "::" ||
                          number == numeric(request.local_address));
  return is_here || host == "localhost" || host == machine_name() ||
         std::ranges::any_of(access.hosts, is_host);
}

/// A browser can send only a password, so the token may come as that, with any user's name.
std::string token_in(const std::string& authorization) {
  const std::vector<std::string> words = text::words(authorization);
  if (words.size() == 2 && text::equal_ignoring_case(words[0], "Basic")) {
    const std::string credentials = from_base64(words[1]);
    return credentials.substr(credentials.find(':') + 1);
  }
  return words.size() == 2 && text::equal_ignoring_case(words[0], "Bearer") ? words[1] : "";
}

/// Its time does not tell how much of the token was right.
bool is_token(const std::string& given, const std::string& token) {
  std::size_t difference = given.size() ^ token.size();
  for (std::size_t i = 0; i < given.size(); ++i) {
    difference |= static_cast<unsigned char>(given[i] ^ token[i % token.size()]);
  }
  return difference == 0;
}

}  // namespace

bool Address::is_loopback() const {
  return host.starts_with("127.") || host == "::1";
}

Address parse_address(const std::string& text) {
  const bool is_port_alone = std::ranges::all_of(text, text::is_digit);
  const auto [host, port] = split_authority(is_port_alone ? "localhost:" + text : text);
  const std::string in_numbers = host == "localhost" ? "127.0.0.1" : numeric(host);
  const auto port_number = text::try_bare<std::uint16_t>(port);
  if (in_numbers.empty() || !port_number) {
    refuse("{} is no address in numbers with a port; write it as 127.0.0.1:1451 or [::1]:1451",
           text::quote(text));
  }
  return {in_numbers, *port_number};
}

std::string to_string(const Address& address) {
  const bool has_colons = address.host.find(':') != std::string::npos;
  return fmt::format("{}:{}", has_colons ? "[" + address.host + "]" : address.host, address.port);
}

std::optional<Response> turn_away(const Request& request, const Access& access) {
  if (request.host.empty()) {
    return error_response(400, "the request must have one Host field; send it");
  }
  if (!is_ours(split_authority(request.host).first, request, access)) {
    return error_response(403, fmt::format("the Host {} is not known to be this machine; use its "
                                           "address, or add the name to the setting \"hosts\"",
                                           text::quote(request.host)));
  }
  if (!access.token.empty() && !is_token(token_in(request.authorization), access.token)) {
    Response response = error_response(
        401,
        "the token is absent or wrong; send it as \"Authorization: Bearer …\", or as a password");
    response.fields = {{"WWW-Authenticate", R"(Basic realm="Leafwise", charset="UTF-8")"},
                       {"WWW-Authenticate", R"(Bearer realm="Leafwise")"}};
    return response;
  }
  return std::nullopt;
}

}  // namespace leafwise::ncap::http
