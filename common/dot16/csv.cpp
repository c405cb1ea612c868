#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/dot16/layouts.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::dot16 {
namespace {

class CsvReader {
 public:
  /// The items of an array are parted by colons.
  explicit CsvReader(std::string_view line, char separator = ',')
      : rest_(line), separator_(separator) {}

  [[nodiscard]] bool is_done() const { return is_done_; }

  CsvReader& text(std::string& words) {
    require(!is_done_);
    const std::size_t end = rest_.find(separator_);
    words = rest_.substr(0, end);
    is_done_ = end == std::string::npos;
    rest_.remove_prefix(is_done_ ? rest_.size() : end + 1);
    return *this;
  }
  CsvReader& rest(std::string& octets) {
    separator_ = '\0';
    return text(octets);
  }
  CsvReader& uuid(std::string& id) {
    id = parse_uuid(cell());
    require(!id.empty());
    return *this;
  }
  CsvReader& number(unsigned& value, std::size_t width) {
    const auto parsed = text::try_bare<unsigned>(cell());
    require(parsed && *parsed < (std::uint64_t{1} << (8 * width)));
    value = parsed.value_or(0);
    return *this;
  }
  CsvReader& duration(nanoseconds& value) {
    const std::string digits = cell();
    const auto seconds = text::try_number(digits, text::DecimalMark::point);
    require(seconds >= 0 && seconds < 9e9);
    // A double cannot hold the nanoseconds of a date, so the fraction is read on its own.
    const std::size_t point = std::min(digits.find('.'), digits.size());
    const double fraction =
        digits.find_first_of("eE") != std::string::npos
            ? std::fmod(seconds.value_or(0), 1)
            : text::try_number("0" + digits.substr(point), text::DecimalMark::point).value_or(0);
    const double whole = std::round(seconds.value_or(0) - fraction);
    value = nanoseconds((static_cast<std::int64_t>(whole) * billion) +
                        std::llround(fraction * billion));
    return *this;
  }
  CsvReader& time(nanoseconds& value, std::size_t /*after*/) { return duration(value); }
  CsvReader& address(std::string& words) { return text(words).text(words); }
  CsvReader& uuids(std::vector<std::string>& ids) {
    return array(ids, count(), [](CsvReader& items, std::string& id) { items.uuid(id); });
  }
  CsvReader& numbers(std::vector<unsigned>& values) {
    return array(values, count(),
                 [](CsvReader& items, unsigned& value) { items.number(value, 2); });
  }
  CsvReader& texts(std::vector<std::string>& all, std::size_t size) {
    return array(all, size, [](CsvReader& items, std::string& words) { items.text(words); });
  }

  unsigned count() {
    unsigned value = 0;
    number(value, 2);
    return value;
  }

 private:
  std::string cell() {
    std::string words;
    text(words);
    return words;
  }

  template <class Item, class Read>
  CsvReader& array(std::vector<Item>& all, std::size_t size, const Read& read) {
    const std::string joined = cell();
    CsvReader items(joined, ':');
    while (all.size() < size) {
      read(items, all.emplace_back());
    }
    require(items.is_done() || joined.empty());
    return *this;
  }

  std::string_view rest_;
  char separator_;
  bool is_done_ = false;
};

class CsvWriter {
 public:
  [[nodiscard]] std::string line() const { return text::join(cells_, ","); }

  CsvWriter& text(const std::string& words) { return cell(without_separators(words)); }
  CsvWriter& rest(const std::string& octets) { return cell(to_hex(octets)); }
  CsvWriter& uuid(const std::string& id) { return cell(shown_uuid(id)); }
  CsvWriter& number(std::size_t value, std::size_t /*width*/) {
    return cell(std::to_string(value));
  }
  CsvWriter& duration(nanoseconds value) {
    return cell(value.count() == 0
                    ? "0"
                    : fmt::format("{}.{:09}", value.count() / billion, value.count() % billion));
  }
  CsvWriter& time(nanoseconds value, std::size_t /*after*/) { return duration(value); }
  CsvWriter& address(const std::string& words) {
    return number(words.find(':') != std::string::npos ? 2 : 1, 1).cell(words);
  }
  CsvWriter& uuids(const std::vector<std::string>& ids) {
    return number(ids.size(), 2).array(transformed(ids, shown_uuid));
  }
  CsvWriter& numbers(const std::vector<unsigned>& values) {
    return number(values.size(), 2).array(values);
  }
  CsvWriter& texts(std::vector<std::string> all, std::size_t count) {
    all.resize(count);
    return array(transformed(all, without_separators));
  }

 private:
  static std::string shown_uuid(const std::string& id) { return "0x" + to_hex(id); }
  /// The form has no way to quote them.
  static std::string without_separators(const std::string& words) {
    return text::replace_all(text::replace_all(text::printable(words), ",", "_"), ":", "_");
  }

  CsvWriter& cell(std::string words) {
    cells_.push_back(std::move(words));
    return *this;
  }

  template <class Item>
  CsvWriter& array(const std::vector<Item>& items) {
    return cell(fmt::to_string(fmt::join(items, ":")));
  }

  std::vector<std::string> cells_;
};

}  // namespace

Message decode_csv(std::string_view payload) {
  CsvReader reader(text::trim(payload));
  const std::array header{reader.count(), reader.count(), reader.count(), reader.count()};
  Message message = from_header(header[0], header[1], header[2]);
  visit(reader, message);
  require(reader.is_done());
  return message;
}

std::string encode_csv(const Message& message) {
  const auto [type, id, kind] = header_of(message);
  CsvWriter writer;
  visit(writer.number(type, 1).number(id, 1).number(kind, 1).number(0, 2), message);
  return writer.line();
}

}  // namespace leafwise::dot16
