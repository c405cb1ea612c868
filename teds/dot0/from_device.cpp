#include "teds/dot0/from_device.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "common/text/words.hpp"
#include "framework/hash.hpp"
#include "leafwise/result.hpp"
#include "teds/dot0/binary.hpp"

namespace leafwise::teds::dot0 {
namespace {

constexpr unsigned seal_type = 128;
constexpr std::string_view signature = "Leafwise";
constexpr std::uint8_t block_version = 1;
constexpr std::size_t longest_value = 255;

class Builder {
 public:
  Builder(unsigned code, Edition edition)
      : teds_{.code = code,
              .edition = edition,
              .version = static_cast<std::uint8_t>(edition == Edition::of_2024 ? 2 : 1)} {}

  Builder& bytes(const char* name, Bytes value) {
    const Spec* spec = find_spec(class_of(teds_.code).specs, name);
    teds_.tuples.push_back({spec->type, spec, std::move(value)});
    return *this;
  }

  Builder& number(const char* name, double value) {
    return bytes(
        name, encode_numbers(*find_spec(class_of(teds_.code).specs, name), {value}, teds_.edition));
  }

  /// A member of the group that was added last.
  Builder& member(const char* name, double value) {
    Tuple& group = teds_.tuples.back();
    const Spec* spec = find_spec(group.spec->children, name);
    group.children.push_back({spec->type, spec, encode_numbers(*spec, {value}, teds_.edition)});
    return *this;
  }

  [[nodiscard]] const Teds& teds() const { return teds_; }

 private:
  Teds teds_;
};

/// The greatest variance of a stage up to that magnitude, in its unit.
double worst_variance(const Stage& stage, double magnitude) {
  const auto& ranges = stage.accuracy.ranges;
  double worst = 0;
  for (std::size_t i = 0; i < stage.accuracy.range_count(); ++i) {
    const double x = ranges.empty() ? magnitude : std::fmin(magnitude, ranges[i].up_to);
    double variance = 0;
    for (const ErrorTerm& term : stage.terms) {
      for (const Amount& amount : term.amounts[i]) {
        if (std::isnan(x) && amount.of_reading != 0) {
          return no_value;
        }
      }
      variance += std::pow(term.shape.u() * greatest(term.amounts[i], std::isnan(x) ? 0 : x), 2);
    }
    worst = std::max(worst, variance);
  }
  return worst;
}

/// The greatest standard uncertainty between the limits, where the terms alone settle it.
double worst_uncertainty(const Channel& channel) {
  const auto has_leaf = [](const Quantity& quantity) { return quantity.size.has_value(); };
  const bool is_corrected = channel.calibration && !channel.calibration->points.empty();
  if (!channel.model.inputs.empty() || !channel.model.correlations.empty() || is_corrected ||
      std::ranges::any_of(channel.model.quantities, has_leaf)) {
    return no_value;
  }
  double variance = 0;
  bool states_accuracy = false;
  for (const Stage& stage : channel.stages) {
    // OError has no degrees of freedom.
    const auto is_estimated = [](const ErrorTerm& term) { return std::isfinite(term.shape.dof()); };
    states_accuracy = states_accuracy || std::ranges::any_of(stage.terms, &ErrorTerm::is_accuracy);
    if ((stage.accuracy.on_raw && channel.conversion) ||
        std::ranges::any_of(stage.terms, is_estimated)) {
      return no_value;
    }
    const Affine map = reading_conversion(channel.unit, stage.accuracy.unit);
    const double magnitude = channel.low && channel.high ? std::max(std::abs(map(*channel.low)),
                                                                    std::abs(map(*channel.high)))
                                                         : no_value;
    variance += worst_variance(stage, magnitude) * std::pow(stage.accuracy.unit.scale, 2);
  }
  return states_accuracy && variance > 0 ? std::sqrt(variance) : no_value;
}

/// What is not known is "not a number", never a guess.
Teds channel_teds(const Channel& channel, Edition edition, std::vector<std::string>& unsaid) {
  const Affine to_si{channel.unit.scale, channel.unit.offset};
  const double u = worst_uncertainty(channel);
  if (std::isnan(u)) {
    unsaid.push_back(fmt::format("the uncertainty of {}, as no single OError follows from its file",
                                 channel.name));
  }
  Builder builder(channel_class, edition);
  builder.number("CalKey", 0)
      .number("ChanType", 0)
      .bytes("PhyUnits", encode_units(units_of(channel.unit), edition, 1))
      .number("LowLimit", to_si(channel.low.value_or(no_value)))
      .number("HiLimit", to_si(channel.high.value_or(no_value)))
      .number("OError", u)
      .number("SelfTest", 0)
      .bytes("Sample", {})
      .member("DatModel", 1)
      .member("ModLenth", 4)
      .member("SigBits", 24);
  for (const char* time : {"UpdateT", "RSetupT", "SPeriod", "WarmUpT", "RDelayT"}) {
    builder.number(time, no_value);
  }
  constexpr double immediate = 16;
  return builder.bytes("Sampling", {})
      .member("SampMode", immediate)
      .member("SDefault", immediate)
      .teds();
}

Teds name_teds(const std::string& name, Edition edition) {
  const std::string_view kept = std::string_view(name).substr(0, longest_value);
  return Builder(name_class, edition)
      .number("Format", 0)
      .bytes("TCName", {kept.begin(), kept.end()})
      .teds();
}

void add_calibration(const Calibration& calibration, Edition edition, std::vector<Teds>& all) {
  if (!calibration.date || *calibration.date < Time()) {
    return;
  }
  Builder builder(calibration_class, edition);
  builder.number("LstCalDt", in_seconds(calibration.date->time_since_epoch()));
  // A duration of 2024 ends at 39 hours, and one of 2007 at 136 years.
  const double valid = calibration.due ? in_seconds(*calibration.due - *calibration.date) : 0;
  builder.number(
      "CalInrvl",
      edition == Edition::of_2007 && valid < std::numeric_limits<std::uint32_t>::max() ? valid : 0);
  all.push_back(builder.teds());
}

Bytes seal(std::span<const Teds> following) {
  Bytes value(signature.begin(), signature.end());
  value.push_back(block_version);
  std::uint64_t checksums = 0;
  for (const Teds& teds : following) {
    const Bytes frame = write_binary(teds);
    checksums += big_endian(ByteView(frame).last(2));
  }
  append_big_endian(value, following.size(), 2);
  append_big_endian(value, checksums, 4);
  return value;
}

}  // namespace

Bytes uuid_of(const Device& device, Edition edition) {
  const std::size_t size = edition == Edition::of_2024 ? 16 : 10;
  const std::string digits = text::replace_all(device.uuid, "-", "");
  Bytes uuid;
  if (digits.size() == 2 * size &&
      digits.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos) {
    uuid = from_hex(digits).value_or(Bytes());
  }
  const std::string identity =
      text::join({device.uuid, device.manufacturer, device.model, device.serial, device.name}, "|");
  while (uuid.size() < size) {
    append_big_endian(uuid, mix_text(uuid.size(), identity), 2);
  }
  return uuid;
}

std::vector<Teds> from_device(const Device& device, const std::string& xml, Edition edition,
                              std::vector<std::string>& unsaid) {
  std::vector<Teds> all{Builder(meta_class, edition)
                            .bytes("UUID", uuid_of(device, edition))
                            .number("OholdOff", no_value)
                            .number("TestTime", 0)
                            .number("MaxChan", static_cast<double>(device.channels.size()))
                            .teds(),
                        name_teds(device.name, edition)};
  for (const Channel& channel : device.channels) {
    all.push_back(channel_teds(channel, edition, unsaid));
    if (channel.calibration) {
      add_calibration(*channel.calibration, edition, all);
    }
    all.push_back(name_teds(channel.name, edition));
  }
  if (xml.empty()) {
    return all;
  }
  unsaid.emplace_back("the separate leaves, conversions, corrections, roles and plugin settings");
  std::vector<Tuple>& tuples = all.front().tuples;
  tuples.push_back({seal_type, nullptr, seal(std::span(all).subspan(1))});
  for (std::size_t at = 0; at < xml.size(); at += longest_value) {
    const std::string_view part = std::string_view(xml).substr(at, longest_value);
    tuples.push_back({xml_type, nullptr, {part.begin(), part.end()}});
  }
  return all;
}

std::optional<std::string> embedded_xml(const std::vector<Teds>& all, Diagnostics& diagnostics) {
  if (all.empty() || all.front().code != meta_class) {
    return std::nullopt;
  }
  const std::vector<Tuple>& tuples = all.front().tuples;
  const auto found = std::ranges::find_if(tuples, [](const Tuple& tuple) {
    return tuple.type == seal_type && tuple.text().starts_with(signature);
  });
  if (found == tuples.end()) {
    return std::nullopt;
  }
  if (found->value != seal(std::span(all).subspan(1))) {
    diagnostics.error(
        found->place, "stale-block",
        "the TEDS that follow are truncated or changed since Leafwise wrote its block, or a "
        "later version wrote it; convert the XML again");
    return std::nullopt;
  }
  std::string xml;
  for (const Tuple& tuple : tuples) {
    xml += tuple.type == xml_type ? tuple.text() : "";
  }
  return xml;
}

}  // namespace leafwise::teds::dot0
