#include "scpi/reply.hpp"

#include "common/text/number.hpp"
#include "common/text/scpi_numbers.hpp"
#include "fault.hpp"

namespace leafwise::scpi {
namespace {

/// Letters and digits in capitals, without a leading "MODEL" or zeros.
std::string essence(std::string_view text) {
  std::string kept;
  for (const unsigned char c : text) {
    if (std::isalnum(c) != 0) {
      kept += static_cast<char>(std::toupper(c));
    }
  }
  kept.erase(0, kept.starts_with("MODEL") ? 5 : 0);
  return kept.erase(0, kept.find_first_not_of('0'));
}

}  // namespace

std::vector<std::string> split_fields(std::string_view reply) {
  std::vector<std::string> fields(1);
  for (const char c : reply) {
    if (c == ',' || c == ';') {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
  }
  for (std::string& field : fields) {
    field.erase(0, field.find_first_not_of(" \t"));
    field.erase(field.find_last_not_of(" \t") + 1);
  }
  return fields;
}

std::optional<double> parse_number(std::string_view field) {
  return essence(field) == "NINF" ? -HUGE_VAL : text::try_signed(field);
}

sdk::Reading to_reading(double number) {
  if (std::isnan(number) || text::is_scpi_absent(number)) {
    return {.status = Status::missing,
            .reason = "the instrument has no reading; check its trigger and function"};
  }
  if (text::is_scpi_overload(number)) {
    return {.status = Status::overload,
            .reason = "the instrument is overloaded; choose a higher range"};
  }
  return {.value = number};
}

bool is_identity(std::string_view line) {
  const auto fields = split_fields(line);
  return fields.size() >= 3 && !parse_number(fields[0]);
}

void check_identity(std::string_view line, const std::string& model, const std::string& serial) {
  const auto fields = split_fields(line);
  const auto compare = [&](const char* what, const std::string& stated, const std::string& given) {
    // IEEE 488.2 has an instrument give 0 for a serial number that it does not know.
    if (!stated.empty() && !essence(given).empty() && essence(stated) != essence(given)) {
      fail(
          "*IDN? gives the {} {}, but the TEDS states {}, so its budget is another instrument's; "
          "check the address, or use this instrument's TEDS",
          what, shown(given), shown(stated));
    }
  };
  compare("model", model, fields.at(1));
  compare("serial number", serial, fields.at(2));
}

}  // namespace leafwise::scpi
