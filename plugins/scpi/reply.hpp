#pragma once

// What a SCPI instrument answers.

#include <leafwise/plugin.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise::scpi {

/// The pieces between commas and semicolons, trimmed.
std::vector<std::string> split_fields(std::string_view reply);

/// All of the field as a number, which may be infinite or NaN. Nothing if it is none.
std::optional<double> parse_number(std::string_view field);

/// With a status for SCPI's overload, ±9.9E37, and its "not a number", 9.91E37.
sdk::Reading to_reading(double number);

/// Whether the line could answer *IDN?: maker, model, serial number and mostly a version.
bool is_identity(std::string_view line);

/// Throws where the instrument's answer contradicts a model or serial number that is not empty.
void check_identity(std::string_view line, const std::string& model, const std::string& serial);

}  // namespace leafwise::scpi
