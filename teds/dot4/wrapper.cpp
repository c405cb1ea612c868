#include "teds/dot4/wrapper.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds::dot4 {
namespace {

constexpr const char* export_again = "export the TEDS again";

Bytes code_of(const Element& code) {
  const std::string digits = text::join(text::words(code.text), "");
  const auto bytes = digits.size() % 2 == 0 ? from_hex(digits) : std::nullopt;
  if (!bytes || 2 * bytes->size() != digits.size()) {
    refuse("it is not pairs of hex digits; {}", export_again);
  }
  return *bytes;
}

/// Dewesoft's editor writes a thermistor's template without RTDCoef_R0. This gives such a stream
/// that field, as "not specified". Its first coefficient, or else its end, lies that much earlier.
std::optional<Teds> with_thermistor_r0(const Teds& teds,
                                       const std::function<Place(std::size_t)>& locate) {
  constexpr std::size_t r0_bits = 20;
  const Entry* r0 = teds.find("RTDCoef_R0");
  if (teds.value("TemplateID") != 38 || r0 == nullptr) {
    return std::nullopt;
  }
  Bits bits = teds.bits;
  bits.insert(bits.begin() + static_cast<std::ptrdiff_t>(r0->bit), r0_bits, true);
  Diagnostics found;
  Teds longer = read_stream(std::move(bits), locate, found);
  const auto is_plausible = [](const Teds& one) {
    const double a = std::abs(one.value("SteinhartA").value_or(0));
    return a > 1e-5 && a < 0.1;
  };
  const bool ends_earlier = teds.find("MeasID") == nullptr && !found.has_errors();
  return !is_plausible(teds) && (is_plausible(longer) || ends_earlier)
             ? std::optional(std::move(longer))
             : std::nullopt;
}

Teds read_code(const Bits& bits, const Place& place, Diagnostics& diagnostics) {
  if (std::ranges::count(bits, bits.front()) == std::ssize(bits)) {
    diagnostics.error(place, "blank",
                      "the TEDS is blank; write one to the sensor, and read it again");
    return {};
  }
  const auto locate = [&](std::size_t /*bit*/) { return place; };
  Diagnostics of_trial;
  const auto mended = with_thermistor_r0(read_stream(bits, locate, of_trial), locate);
  if (mended) {
    diagnostics.warning(place, "dialect",
                        "the thermistor's template lacks RTDCoef_R0, as Dewesoft writes it; "
                        "compare its coefficients with the sensor's data sheet");
  }
  return read_stream(mended ? mended->bits : bits, locate, diagnostics);
}

/// The stream has no checksum, so its readable copy is the only check that it is the right one.
void compare_identity(const Element& basic, const Teds& teds, Diagnostics& diagnostics) {
  for (const auto& [element, field] : {std::pair("Model", "ModelNumber"),
                                       {"VersionNumber", "VersionNumber"},
                                       {"SerialNumber", "SerialNumber"}}) {
    const Element* copy = basic.child(element);
    if (copy == nullptr) {
      continue;
    }
    const auto stated = text::try_signed(text::trim(copy->text));
    if (const auto coded = teds.value(field); stated && coded && *stated != *coded) {
      diagnostics.error(copy->place, "bad-value",
                        fmt::format("{} is {}, but the TEDS-Code holds {}; {}", element,
                                    text::show(*stated), text::show(*coded), export_again));
    }
  }
}

}  // namespace

std::optional<std::string> dewetron_dump(const Element& root) {
  const Element* chip = root.child("TEDSData");
  if (chip == nullptr) {
    return std::nullopt;
  }
  std::string dump;
  for (const Element& region : chip->children) {
    dump += region.child("Data") != nullptr ? text::trim(region.child("Data")->text) : "";
  }
  return dump;
}

bool is_tedsxml(const Element& root) {
  return root.child("TEDS-Code") != nullptr;
}

std::optional<Image> read_tedsxml(const Element& root, Diagnostics& diagnostics) {
  const std::vector<const Element*> codes = children_named(root, "TEDS-Code");
  const Element& code = *codes.front();
  if (codes.size() > 1) {
    diagnostics.error(codes[1]->place, "repeated-element",
                      "TEDS-Code: there is one already; keep one sensor in a file");
  }
  Bytes bytes;
  if (!diagnostics.attempt(code.place, "bad-hex", "TEDS-Code", [&] { bytes = code_of(code); })) {
    return std::nullopt;
  }
  if (const std::string length = code.get("length");
      !length.empty() && text::try_signed(length) != static_cast<double>(bytes.size())) {
    diagnostics.error(
        code.place, "truncated",
        fmt::format("TEDS-Code: its length is {}, but it holds {}; {}", text::quote(length),
                    text::count(bytes.size(), "byte"), export_again));
  }
  Image image{Container::stream, read_code(unpack(bytes), code.place, diagnostics), true};
  if (const Element* basic = root.child("BasicTEDS")) {
    compare_identity(*basic, image.teds, diagnostics);
  }
  return image;
}

}  // namespace leafwise::teds::dot4
