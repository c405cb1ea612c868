#pragma once

#include <string>
#include <string_view>

namespace leafwise::text {

/// A setting's value as it may be shown or recorded: "…" for a password or a token, and in place of
/// the user and the password of a URL.
std::string without_secret(std::string_view name, std::string value);

}  // namespace leafwise::text
