#include "teds/xml/read_device.hpp"

#include <algorithm>
#include <filesystem>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "teds/import.hpp"
#include "teds/xml/fields.hpp"
#include "teds/xml/read_accuracy.hpp"
#include "teds/xml/read_model.hpp"
#include "teds/xml/write_merged.hpp"

namespace leafwise::teds {
namespace {

/// All attributes but `own` and the description.
PluginSettings plugin_settings(const Element& element, std::string_view own) {
  PluginSettings settings{element.place};
  for (const auto& [name, value, line] : element.attributes) {
    if (name != own && name != "description") {
      settings.values.emplace_back(name, value);
    }
  }
  return settings;
}

/// The channel's low and high, as a term in `unit` sees them.
Basis limits_in(const Unit& unit, const Channel& channel, bool on_raw) {
  if (on_raw && channel.conversion) {
    return {.without_limits =
                "low and high describe the value after the Conversion, not raw, so "
                "put the term into a Range, or give the amount itself"};
  }
  const Affine map = reading_conversion(channel.unit, unit);
  const auto convert = [&](std::optional<double> x) { return x ? std::optional(map(*x)) : x; };
  return {.low = convert(channel.low), .high = convert(channel.high)};
}

class DeviceReader {
 public:
  DeviceReader(Element& root, Diagnostics& diagnostics) : root_(root), diagnostics_(diagnostics) {}

  /// With an origin for each channel.
  Device read(const std::vector<ChannelOrigin>& origins) {
    read_identity();
    const std::vector<Element*> elements = children_named(root_, "Channel");
    for (std::size_t i = 0; i < elements.size(); ++i) {
      read_channel(*elements[i], origins[i]);
      converter_of_.push_back(elements[i]->get("accuracy"));
    }
    if (elements.empty()) {
      Fields(root_, diagnostics_).missing(R"(it has no channel; add <Channel name="…" role="…"/>)");
    }
    for (const Element* element : children_named(root_, "Accuracy")) {
      read_converter(*element);
    }
    for (std::size_t i = 0; i < elements.size(); ++i) {
      add_converter(*elements[i], device_.channels[i]);
      add_own_accuracies(*elements[i], merged_[i] ? merged_[i]->terms : std::vector<Term>(),
                         device_.channels[i]);
      if (const auto& draft = merged_[i]) {
        write_merged(*draft, *elements[i]);
      }
    }
    check_device(device_, diagnostics_);
    return std::move(device_);
  }

 private:
  void read_identity() {
    device_.place = root_.place;
    if (const Element* element = root_.child("Meta")) {
      const Fields meta(*element, diagnostics_);
      device_ = {element->place,     meta.text("name"),   meta.text("manufacturer"),
                 meta.text("model"), meta.text("serial"), meta.text("uuid")};
    }
    if (device_.name.empty()) {
      device_.name = std::filesystem::path(root_.place.file).stem().string();
    }
    if (const Element* element = root_.child("Plugin")) {
      device_.plugin = element->get("name");
      device_.settings = plugin_settings(*element, "name");
    }
  }

  /// What fails leaves the channel its role in name only.
  template <class Merge>
  void merge_each(const ChannelOrigin& origin, Channel& channel, const Merge& merge) {
    for (const ImportedSheet& sheet : origin.sheets) {
      if (has_unit_.back() &&
          !diagnostics_.attempt(sheet.place, "bad-import", sheet.subject, [&] { merge(sheet); })) {
        channel.is_faulty = true;
        has_unit_.back() = false;
      }
    }
  }

  void read_channel(const Element& element, const ChannelOrigin& origin) {
    Fields fields(element, diagnostics_);
    const Element* source = element.child("Source");
    ChannelDraft draft{{element.place, fields.text("name"), fields.text("role"), fields.unit()},
                       fields.has("unit"),
                       source != nullptr,
                       source != nullptr && source->find("unit") != nullptr};
    Channel& channel = draft.channel;
    channel.transducer = origin.transducer;
    channel.is_pending = origin.is_pending;
    channel.is_faulty = !fields.is_usable() || root_.is_faulty;
    has_unit_.push_back(channel.unit.name.empty() == fields.text("unit").empty() &&
                        (fields.has("unit") || !element.is_faulty || !origin.sheets.empty()));
    channel.low = fields.number("low");
    channel.high = fields.number("high");
    channel.priority = fields.number("priority").value_or(0);
    channel.range = fields.number("range");
    merge_each(origin, channel, [&](const auto& sheet) { merge_scale(sheet.transducer, draft); });
    if (channel.low && channel.high && *channel.low >= *channel.high) {
      fields.error(fmt::format(R"(low="{}" is not below high="{}"; check the limits)",
                               text::show(*channel.low, 13), text::show(*channel.high, 13)),
                   "limits-order");
    }
    if (channel.range && *channel.range <= 0) {
      fields.error("range is not positive; give the upTo of a Range");
    }
    channel.model = read_model(element, diagnostics_);
    channel.is_faulty = channel.is_faulty || !channel.model.faulty_names.empty();
    read_conversion(element, channel);
    read_source(element, channel);
    const Element* calibration = element.child("Calibration");
    if (calibration != nullptr && has_unit_.back()) {
      channel.calibration = read_calibration(*calibration, channel.unit,
                                             limits_in(channel.unit, channel, false), diagnostics_);
    }
    merge_each(origin, channel, [&](const auto& sheet) {
      merge_model(sheet.transducer, draft, sheet.place, diagnostics_);
    });
    merged_.push_back(origin.sheets.empty() ? nullptr : std::make_unique<ChannelDraft>(draft));
    channel.has_raw =
        draft.has_source || !channel.conversion || channel.conversion->expression.uses("raw");
    if (channel.calibration) {
      prepare(*channel.calibration, diagnostics_);
    }
    device_.channels.push_back(std::move(channel));
  }

  void read_conversion(const Element& parent, Channel& channel) {
    if (const Element* element = parent.child("Conversion")) {
      auto expression =
          Fields(*element, diagnostics_).read("expression", [](std::string_view text) {
            return Expression(text);
          });
      channel.is_faulty = channel.is_faulty || !expression;
      channel.conversion = {element->place, std::move(expression).value_or(Expression("raw"))};
    }
  }

  void read_source(const Element& parent, Channel& channel) {
    const Element* element = parent.child("Source");
    channel.raw_unit = channel.unit;
    channel.source.place = channel.place;
    if (element == nullptr) {
      return;
    }
    Fields fields(*element, diagnostics_);
    channel.source = plugin_settings(*element, "unit");
    channel.raw_unit = fields.has("unit") ? fields.unit() : channel.unit;
    has_unit_.back() = has_unit_.back() && fields.is_sound();
    if (root_.child("Plugin") == nullptr && !channel.source.values.empty() && !root_.is_faulty) {
      fields.error(R"(the device has no plugin to take its settings; add <Plugin name="…"/>)");
    }
    channel.is_faulty = channel.is_faulty || !fields.is_sound();
  }

  void read_converter(const Element& element) {
    Fields fields(element, diagnostics_);
    const std::string name = fields.text("name");
    auto unit = fields.read("unit", parse_unit);
    bool is_used = false;
    for (std::size_t i = 0; i < device_.channels.size(); ++i) {
      const Unit& own = device_.channels[i].raw_unit;
      is_used = is_used || converter_of_[i] == name;
      if (converter_of_[i] != name || !has_unit_[i] || fields.has("unit")) {
        continue;
      }
      if (unit && (!same_dimension(*unit, own) || !text::same_range(unit->scale, own.scale) ||
                   unit->offset != own.offset)) {
        fields.error(
            fmt::format("its channels read in {} and in {}; say which its figures are in "
                        "with unit=\"…\"",
                        describe(*unit), describe(own)));
      }
      unit = own;
    }
    if (!is_used && !element.is_faulty) {
      diagnostics_.warning(fields.place(), "unused",
                           fmt::format(R"(Accuracy "{0}": no channel names it, so it adds no )"
                                       R"(uncertainty; give its channels accuracy="{0}")",
                                       name));
    }
    // Without a unit its sizes cannot be read.
    Accuracy converter =
        unit ? read_accuracy(element, *unit, diagnostics_) : Accuracy{element.place};
    converter.name = name;
    converter.on_raw = true;
    device_.converters.push_back(std::move(converter));
  }

  /// A converter's terms are worked out for each of its channels, and each term for each range.
  void count_terms(const Accuracy& accuracy) {
    constexpr std::size_t most_terms = 2'000'000;
    std::size_t terms = accuracy.terms.size();
    for (const Range& range : accuracy.ranges) {
      terms += range.terms.size();
    }
    terms_ += terms * accuracy.range_count();
    if (terms_ > most_terms) {
      refuse("channels × ranges × terms is beyond the limit of {} for a device; split it",
             most_terms);
    }
  }

  void add_stage(const Accuracy& accuracy, Channel& channel) {
    // A Source that does not fit its channel is reported with the conversion.
    if (channel.conversion || same_dimension(channel.unit, channel.raw_unit)) {
      diagnostics_.attempt(
          accuracy.place, "bad-unit", "Accuracy of " + text::quote(channel.name), [&] {
            reading_conversion(accuracy.on_raw ? channel.raw_unit : channel.unit, accuracy.unit);
            count_terms(accuracy);
            const Basis limits = limits_in(accuracy.unit, channel, accuracy.on_raw);
            channel.stages.push_back(apply_accuracy(accuracy, limits, diagnostics_));
          });
    }
  }

  [[nodiscard]] bool has_unit(const Channel& channel) const {
    return has_unit_[static_cast<std::size_t>(&channel - device_.channels.data())];
  }

  void add_converter(const Element& element, Channel& channel) {
    Fields fields(element, diagnostics_);
    if (!fields.has("accuracy")) {
      return;
    }
    const std::string name = fields.text("accuracy");
    const auto converter = std::ranges::find(device_.converters, name, &Accuracy::name);
    if (converter == device_.converters.end()) {
      const auto known = transformed(device_.converters, &Accuracy::name);
      fields.error(fmt::format("the device has no Accuracy named {}; {}", text::quote(name),
                               text::suggest(name, known)));
    } else if (!channel.has_raw) {
      fields.error("a converter applies to raw, and this channel has none; add a Source");
    } else if (has_unit(channel) && !(converter->terms.empty() && converter->ranges.empty())) {
      add_stage(*converter, channel);
    }
  }

  void add_own_accuracies(const Element& parent, std::vector<Term> merged, Channel& channel) {
    std::vector<bool> sides;
    for (const Element& element : parent.children) {
      if (element.name != "Accuracy" || !has_unit(channel)) {
        continue;
      }
      Fields fields(element, diagnostics_);
      const bool on_raw = fields.choice("on", {"raw", "value"}) == 0;
      if (!fields.has("on") && channel.has_raw && channel.conversion) {
        fields.missing(R"(it could apply before the Conversion or after it; add on="raw" for the )"
                       R"(instrument's reading, or on="value" for the converted value)");
      } else if (on_raw && !channel.has_raw) {
        fields.error(R"(this channel has no raw reading; write on="value")");
      } else if (std::ranges::count(sides, on_raw) > 0) {
        fields.error(fmt::format("the channel already has an Accuracy on {}; put the terms into it",
                                 on_raw ? "raw" : "value"));
      }
      if (fields.is_sound()) {
        sides.push_back(on_raw);
        Accuracy accuracy =
            read_accuracy(element, on_raw ? channel.raw_unit : channel.unit, diagnostics_);
        accuracy.on_raw = on_raw;
        if (!on_raw) {
          std::ranges::move(std::exchange(merged, {}), std::back_inserter(accuracy.terms));
        }
        add_stage(accuracy, channel);
      }
    }
    if (!merged.empty() && has_unit(channel)) {
      add_stage({.place = channel.place, .unit = channel.unit, .terms = merged}, channel);
    }
  }

  Element& root_;
  Diagnostics& diagnostics_;
  Device device_;
  std::size_t terms_ = 0;
  // For each channel.
  std::vector<std::string> converter_of_;
  std::vector<bool> has_unit_;
  /// Null unless sheets have been merged into it.
  std::vector<std::unique_ptr<ChannelDraft>> merged_;
};

}  // namespace

std::optional<Device> read_device(Element& root, Diagnostics& diagnostics, const OwnTeds* own) {
  const std::size_t errors = diagnostics.error_count();
  if (!conform(root, teds_type(), diagnostics)) {
    return std::nullopt;
  }
  Device device = DeviceReader(root, diagnostics).read(resolve_imports(root, own, diagnostics));
  device.is_faulty = diagnostics.error_count() != errors;
  return device;
}

}  // namespace leafwise::teds
