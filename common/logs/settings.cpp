#include "common/logs/settings.hpp"

#include <algorithm>

#include "common/text/words.hpp"

namespace leafwise::logs {

std::string Setting::value() const {
  const auto found = std::find_if(cells.begin() + 1, cells.end(),
                                  [](const std::string& cell) { return !cell.empty(); });
  return found != cells.end() ? *found : "";
}

Setting setting_of(const Record& row, char separator) {
  Setting setting{row.texts()};
  const std::string whole = separator == blanks ? text::join(setting.cells, " ") : setting.key();
  const std::size_t sign = whole.find_first_of(separator == '\t' ? ":=,;" : ":=");
  if (sign != std::string::npos && (separator == blanks || setting.cells.size() == 1)) {
    setting.cells = {std::string(text::trim(whole.substr(0, sign))),
                     std::string(text::trim(whole.substr(sign + 1)))};
  }
  return setting;
}

std::string bare_key(std::string_view key) {
  std::string bare = text::lower(key.substr(0, key.find_first_of("([")));
  std::erase_if(bare, [](char c) { return (c < 'a' || c > 'z') && !text::is_digit(c); });
  return bare;
}

bool is_key_of_units(std::string_view key) {
  const std::string bare = bare_key(key);
  return bare.ends_with("unit") || bare.ends_with("units") || bare.ends_with("einheit") ||
         bare == "yunitlabel";
}

bool is_key_of_time_units(std::string_view key) {
  const std::string bare = bare_key(key);
  const std::string start = bare.substr(0, bare.rfind("unit"));
  return start != bare && text::is_among(start, "h x xaxis horizontal horz hor time");
}

bool is_key_of_names(std::string_view key) {
  return text::is_among(bare_key(key),
                        "ch channel channels channelname channelnames channeldata kanal label name "
                        "names signal signalname source tag tagname title tracename");
}

}  // namespace leafwise::logs
