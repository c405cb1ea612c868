#include "teds/xml/extent.hpp"

#include <algorithm>

namespace leafwise::teds {
namespace {

constexpr std::size_t most_elements = 1'000'000;
constexpr std::size_t most_attributes = 100;

}  // namespace

Markup scan_markup(std::string_view xml, std::size_t at) {
  using Marks = std::pair<std::string_view, std::string_view>;
  for (const auto& [opening, closing] :
       {Marks("<!--", "-->"), {"<![CDATA[", "]]>"}, {"<?", "?>"}, {"<!", ">"}}) {
    if (xml.substr(at).starts_with(opening)) {
      const std::size_t found = xml.find(closing, at + opening.size());
      return {found < xml.size() ? found + closing.size() : xml.size()};
    }
  }
  std::size_t attributes = 0;
  constexpr std::string_view stops = R"(>"')";
  for (at = xml.find_first_of(stops, at); at < xml.size() && xml[at] != '>'; ++attributes) {
    at = xml.find(xml[at], at + 1);
    at = at < xml.size() ? xml.find_first_of(stops, at + 1) : at;
  }
  return {at < xml.size() ? at + 1 : xml.size(), attributes};
}

bool check_extent(std::string_view xml, const std::string& file, Diagnostics& diagnostics) {
  std::size_t elements = 0;
  for (std::size_t at = xml.find('<'); at < xml.size();) {
    const auto [end, attributes] = scan_markup(xml, at);
    elements += xml.substr(at).starts_with("</") ? 0 : 1;
    if (elements > most_elements || attributes > most_attributes) {
      diagnostics.error(
          {file, 1 + static_cast<int>(std::ranges::count(xml.substr(0, at), '\n'))},
          "malformed-xml",
          elements > most_elements
              ? fmt::format("the file is beyond the limit of {} elements; split it", most_elements)
              : fmt::format("this element is beyond the limit of {} attributes; check its quotes",
                            most_attributes));
      return false;
    }
    at = xml.find('<', end);
  }
  return true;
}

}  // namespace leafwise::teds
