#include "teds/dot0/xml.hpp"

#include <algorithm>
#include <map>

#include "common/text/encoding.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds::dot0 {
namespace {

std::optional<unsigned> class_named(const Element& block) {
  static const std::map<std::string, unsigned> codes{
      {"metatedsdatablock", meta_class},
      {"transducerchanneltedsdatablock", channel_class},
      {"calibrationtedsdatablock", calibration_class},
      {"usertransdnametedsdatablock", name_class},
      {"usertransducernametedsdatablock", name_class},
      {"phytedsdatablock", phy_class},
      {"metaidentificationtedsdatablock", 2},
      {"unitsextensiondatablock", 15},
      {"securitytedsdatablock", 16}};
  const std::string name = text::lower(block.name);
  const auto found = codes.find(name);
  if (found != codes.end()) {
    return found->second;
  }
  return name.ends_with("datablock") ? std::optional(0U) : std::nullopt;
}

/// Where the XML spells a tuple's name otherwise.
std::string tuple_name(const std::string& element) {
  static const std::map<std::string, std::string> names{{"lowlimt", "LowLimit"},
                                                        {"modlength", "ModLenth"},
                                                        {"direction", "Directon"},
                                                        {"maxthroughput", "MaxBPS"},
                                                        {"maxconnecteddevices", "MaxCDev"},
                                                        {"maxregistereddevices", "MaxRDev"},
                                                        {"encryption", "Encrypt"},
                                                        {"authentication", "Authent"},
                                                        {"minkeylength", "MinKeyL"},
                                                        {"maxkeylength", "MaxKeyL"},
                                                        {"maxsdusize", "MaxSDU"},
                                                        {"minaccesslatency", "MinALat"},
                                                        {"mintransmitlatency", "MinTLat"},
                                                        {"maxsimultaneoustransactions", "MaxXact"}};
  const auto found = names.find(text::lower(element));
  return found == names.end() ? element : found->second;
}

const Element& value_of(const Element& element) {
  const Element* value = element.child("Value");
  return value != nullptr ? *value : element;
}

Units read_units(const Element& value) {
  const std::vector<std::string> names{"interpret", "radians", "steradians", "meters", "kilograms",
                                       "seconds",   "amperes", "kelvins",    "moles",  "candelas"};
  std::array<double, 10> given{};
  for (const Element& child : value.children) {
    const auto found = std::ranges::find(names, text::lower(child.name));
    if (found == names.end()) {
      refuse("there is no exponent {}; {}", text::quote(child.name),
             text::suggest(child.name, names));
    }
    given.at(static_cast<std::size_t>(found - names.begin())) = text::number(child.text);
  }
  if (value.children.empty() || given[0] < 0 || given[0] > 5) {
    refuse("it names no unit; give interpret, from 0 to 5, and the exponents");
  }
  Units units{static_cast<unsigned>(given[0])};
  // Some write the exponents themselves, and some the octets.
  std::transform(given.begin() + 1, given.end(), units.exponents.begin(),
                 [](double x) { return x > 64 ? (x - 128) / 2 : x; });
  return units;
}

Bytes read_value(const Spec& spec, const Element& value) {
  const std::string written(text::trim(value.text));
  if (spec.data == Data::units) {
    return encode_units(read_units(value), Edition::of_2007, 1);
  }
  if (spec.data == Data::text) {
    return {written.begin(), written.end()};
  }
  if (spec.data == Data::uuid) {
    const std::string digits = text::join(text::words(text::replace_all(written, "-", "")), "");
    Bytes uuid = digits.size() % 2 == 0 ? from_hex(digits).value_or(Bytes()) : Bytes();
    if (!fits(spec, uuid)) {
      refuse("{} is no UUID; give 10 or 16 octets in hex", text::quote(written));
    }
    return uuid;
  }
  std::vector<double> values;
  for (const std::string& word : text::words(text::lower(written))) {
    values.push_back(word == "true" || word == "false" ? static_cast<double>(word == "true")
                                                       : text::number(word));
  }
  return encode_numbers(spec, values, Edition::of_2007);
}

void add_texts(const Element& element, std::vector<Field>& texts) {
  const Element& value = value_of(element);
  if (value.children.empty()) {
    texts.push_back({.name = element.name, .value = std::string(text::trim(value.text))});
  }
  for (const Element& child : value.children) {
    add_texts(child, texts);
  }
}

std::vector<Tuple> read_tuples(const Element& parent, const std::vector<Spec>& specs, Teds& teds,
                               Diagnostics& diagnostics) {
  std::vector<Tuple> tuples;
  for (const Element& element : parent.children) {
    const std::string name = text::lower(element.name);
    const Spec* spec = find_spec(specs, tuple_name(element.name));
    if (name == "type" || name == "filedtype" || name == "length" || name == "tedsid") {
      continue;
    }
    if (spec == nullptr) {
      add_texts(element, teds.texts);
      if (teds.code == meta_class || teds.code == channel_class || teds.code == calibration_class) {
        diagnostics.warning(
            element.place, "unknown-element",
            fmt::format("{} is no field of this TEDS, and is kept as text; check its spelling",
                        element.name));
      }
      continue;
    }
    Tuple tuple{spec->type, spec, {}, {}, element.place};
    try {
      if (spec->data == Data::group) {
        tuple.children = read_tuples(element, spec->children, teds, diagnostics);
      } else {
        tuple.value = read_value(*spec, value_of(element));
      }
      tuples.push_back(std::move(tuple));
    } catch (const Refusal& refusal) {
      const bool is_placeholder =
          spec->data == Data::uuid ||
          (text::trim(value_of(element).text).empty() && spec->need != Need::essential);
      diagnostics.add({is_placeholder ? Severity::warning : Severity::error, element.place,
                       fmt::format("{}: {}", element.name, refusal.what()), "bad-value"});
      teds.texts.push_back(
          {.name = spec->name, .value = std::string(text::trim(value_of(element).text))});
    }
  }
  return tuples;
}

/// Data blocks lie at most two levels below the root.
std::vector<const Element*> find_blocks(const Element& element, int depth = 0) {
  if (class_named(element)) {
    return {&element};
  }
  std::vector<const Element*> blocks;
  for (std::size_t i = 0; depth < 2 && i < element.children.size(); ++i) {
    std::ranges::copy(find_blocks(element.children[i], depth + 1), std::back_inserter(blocks));
  }
  return blocks;
}

}  // namespace

bool is_xml_teds(const Element& root) {
  return !find_blocks(root).empty();
}

std::vector<Teds> read_xml(const Element& root, Diagnostics& diagnostics) {
  std::vector<Teds> all;
  for (const Element* block : find_blocks(root)) {
    Teds teds{.place = block->place, .code = class_named(*block).value_or(0), .is_xml = true};
    if (class_of(teds.code).is_text) {
      add_texts(*block, teds.texts);
    } else {
      teds.tuples = read_tuples(*block, class_of(teds.code).specs, teds, diagnostics);
    }
    all.push_back(std::move(teds));
  }
  return all;
}

void read_trailer(Teds& teds, Diagnostics& diagnostics) {
  // One writer puts the text into a tuple of its own, and all add a checksum after it.
  std::string_view text(reinterpret_cast<const char*>(teds.trailer.data()), teds.trailer.size());
  text.remove_prefix(
      text.starts_with('\x80') ? std::min<std::size_t>(1U + teds.tuple_length, text.size()) : 0);
  const std::size_t start = text.find('<');
  const std::size_t end = text.find('>', text.rfind("</"));
  Diagnostics faults;
  std::optional<Element> root;
  if (start < end && end != std::string_view::npos) {
    faults.attempt({}, "", [&] {
      root = parse_xml(text::decode(text.substr(start, end + 1 - start)), "", faults);
    });
  }
  if (root) {
    add_texts(*root, teds.texts);
  } else if (!text.empty()) {
    diagnostics.warning(teds.place, "bad-value",
                        "the text after the directory is no XML that can be read, and may be "
                        "compressed; it is kept as it is");
  }
}

}  // namespace leafwise::teds::dot0
