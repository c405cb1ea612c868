#include "teds/update.hpp"

#include <algorithm>
#include <cstdint>

#include "common/text/encoding.hpp"
#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "teds/check.hpp"
#include "teds/xml/read_device.hpp"
#include "teds/xml/write.hpp"
#include "teds/xml/write_merged.hpp"

namespace leafwise::teds {
namespace {

/// It may still lack the conversion that the certificate brings. What is written is checked again.
std::optional<Device> read_target(const Source& target, Diagnostics& diagnostics) {
  Diagnostics found;
  std::optional<Device> device = read_own(target, found);
  for (Diagnostic& diagnostic : found.sorted()) {
    if (diagnostic.code != "bad-conversion") {
      diagnostics.add(std::move(diagnostic));
    }
  }
  return device;
}

/// The chosen channel, or the only one whose unit fits.
std::size_t channel_for(const Device& device, const Transducer& transducer,
                        const std::string& chosen) {
  const Unit unit = parse_unit(transducer.unit.value_or(""));
  const auto fits = [&](const Channel& channel) { return same_dimension(channel.unit, unit); };
  if (chosen.empty() && std::ranges::count_if(device.channels, fits) == 1) {
    return static_cast<std::size_t>(std::ranges::find_if(device.channels, fits) -
                                    device.channels.begin());
  }
  return choose(transformed(device.channels, &Channel::name), chosen, "--channel");
}

Element calibration_for(const Device& device, const Channel& channel, const Transducer& transducer,
                        Diagnostics& diagnostics) {
  Element calibration;
  write_calibration(calibration_of(transducer, channel.unit, channel.place), calibration);
  check_serial(device.serial, transducer, device.place, diagnostics);
  if (const auto& old = channel.calibration) {
    if (old->date > transducer.date) {
      diagnostics.warning(
          old->place, "implausible",
          "the calibration that is replaced was the newer one; check that this is meant");
    }
    if (const auto& fit = old->fit; fit && !transducer.points.empty()) {
      calibration.set("method", "fit").set("degree", std::to_string(fit->coefficients.size() - 1));
    }
  }
  return calibration;
}

/// The Quantity and Conversion elements of a curve or a value. They may replace only those of an
/// earlier certificate.
std::vector<Element> conversion_for(const Channel& channel, const Element& written,
                                    const Transducer& transducer, Diagnostics& diagnostics) {
  if (transducer.conversion.empty()) {
    return {};
  }
  const Element* source = written.child("Source");
  const bool has_points = channel.calibration && !channel.calibration->points.empty();
  if (!transducer.raw_unit &&
      (source != nullptr || (channel.has_raw && (has_points || !channel.stages.empty())))) {
    refuse(
        "it states a value, not a correction, and the channel {} is an instrument's; convert it "
        "with --to xml, or choose an instrument's columns with --indicated N --reference N",
        text::quote(channel.name));
  }
  ChannelDraft draft;
  draft.has_source = source != nullptr;
  draft.states_raw_unit = source != nullptr && source->find("unit") != nullptr;
  draft.channel.unit = channel.unit;
  draft.channel.raw_unit = channel.raw_unit;
  draft.channel.model.inputs = channel.model.inputs;
  merge_model(transducer, draft, channel.place, diagnostics);
  Element merged;
  write_merged(draft, merged);
  std::erase_if(merged.children, [](const Element& child) { return child.name == "Calibration"; });
  if (channel.conversion &&
      channel.conversion->expression.text() != merged.child("Conversion")->get("expression")) {
    refuse(
        "it brings a conversion, and the channel has another on line {} of {}; remove that first",
        channel.conversion->place.line, channel.conversion->place.file);
  }
  if (channel.conversion) {
    std::erase_if(merged.children, [](const Element& child) { return child.name == "Conversion"; });
  }
  return merged.children;
}

/// Among the channel's children of its kind. It is beyond them all if none has its name.
std::size_t position_of(const Element& element, const Element& channel) {
  const auto alike = children_named(channel, element.name);
  const auto name_of = [](const Element* one) { return one->get("name"); };
  const auto found = std::ranges::find(alike, element.get("name"), name_of);
  return found != alike.end() ? static_cast<std::size_t>(found - alike.begin()) : SIZE_MAX;
}

}  // namespace

std::optional<Converted> update(const std::filesystem::path& certificate,
                                const std::filesystem::path& device, const Choice& choice,
                                Diagnostics& diagnostics) {
  const Source source = read_source(certificate, diagnostics);
  const Source target = read_source(device, diagnostics);
  const auto before = read_target(target, diagnostics);
  std::optional<Converted> result;
  const auto work = [&] {
    if (!source.certificate || target.format != "xml" || !before) {
      refuse(
          "--into takes a certificate into a Leafwise TEDS in XML; use Import for other data "
          "sheets");
    }
    // The unit tells the channel, and the channel how the table is meant.
    Diagnostics repeated;
    const std::size_t index =
        channel_for(*before, describe(source, choice, repeated).front(), choice.channel);
    const Channel& channel = before->channels[index];
    const Element& written = *children_named(*target.own, "Channel")[index];
    Choice for_channel = choice;
    for_channel.is_read = dcc::has_readings(written);
    const Transducer transducer = describe(source, for_channel, diagnostics).front();
    std::string text = target.own_text;
    for (const Element& element : conversion_for(channel, written, transducer, diagnostics)) {
      text = with_child(text, index, element, position_of(element, written));
    }
    text = with_child(text, index, calibration_for(*before, channel, transducer, diagnostics), 0);
    // What is written must read again.
    if (auto root = parse_xml(text, device.string(), diagnostics)) {
      read_device(*root, diagnostics);
    }
    result = {text::encode_like(text::read_bytes(device), text),
              unused_fields(source, transducer.used)};
  };
  if (!diagnostics.has_errors()) {
    diagnostics.attempt({certificate.string()}, "not-convertible", "", work);
  }
  return diagnostics.has_errors() ? std::nullopt : result;
}

}  // namespace leafwise::teds
