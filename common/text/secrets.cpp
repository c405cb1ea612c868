#include "common/text/secrets.hpp"

#include "common/text/words.hpp"

namespace leafwise::text {

std::string without_secret(std::string_view name, std::string value) {
  const std::string words = lower(name);
  if (words.ends_with("password") || words.ends_with("token") || words.ends_with("secret")) {
    return "…";
  }
  const std::size_t start = value.find("://");
  const std::size_t at = value.rfind('@');
  return start < at && at != std::string::npos ? value.replace(start + 3, at - start - 3, "…")
                                               : value;
}

}  // namespace leafwise::text
