#include "teds/dot0/check.hpp"

#include <algorithm>
#include <set>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "teds/dot0/transducer.hpp"

namespace leafwise::teds::dot0 {
namespace {

void check_value(const Tuple& tuple, Diagnostics& diagnostics) {
  const Spec& spec = *tuple.spec;
  const bool is_time = spec.unit == "s" && spec.data == Data::f32;
  const double value = is_time || !spec.meanings.empty() ? numbers(tuple).front() : 0;
  if (value < 0 || (!is_time && value > 0 && value >= static_cast<double>(spec.meanings.size()))) {
    diagnostics.warning(tuple.place, is_time ? "implausible" : "reserved-value",
                        fmt::format("{} is {}, which {}; check it", spec.name, text::show(value),
                                    is_time ? "is no duration" : "has no meaning"));
  }
}

void check_unknown(const Tuple& tuple, const std::vector<Spec>& specs, const std::string& owner,
                   Diagnostics& diagnostics) {
  if (tuple.type < first_manufacturer_type && !specs.empty() &&
      find_spec(specs, tuple.type) == nullptr) {
    diagnostics.warning(
        tuple.place, "unknown-tuple",
        fmt::format("type {} has no meaning in {}; it is kept as it is", tuple.type, owner));
  }
}

void check_tuples(const std::vector<Tuple>& tuples, const std::vector<Spec>& specs,
                  const Teds& teds, const std::string& owner, const Place& place,
                  Diagnostics& diagnostics) {
  std::set<unsigned> seen;
  for (const Tuple& tuple : tuples) {
    const bool is_new = seen.insert(tuple.type).second;
    if (tuple.spec == nullptr) {
      check_unknown(tuple, specs, owner, diagnostics);
    } else if (tuple.spec->data == Data::group) {
      check_tuples(tuple.children, tuple.spec->children, teds, tuple.spec->name, tuple.place,
                   diagnostics);
    } else if (is_new) {
      check_value(tuple, diagnostics);
    } else {
      diagnostics.error(tuple.place, "repeated-element",
                        fmt::format("{} is given twice; keep one", tuple.spec->name));
    }
  }
  for (const Need need : {Need::essential, Need::expected}) {
    std::vector<std::string> absent;
    for (const Spec& spec : specs) {
      if (spec.need == need && !seen.contains(spec.type) &&
          std::ranges::count(teds.texts, spec.name, &Field::name) == 0) {
        absent.push_back(spec.name);
      }
    }
    if (!absent.empty()) {
      diagnostics.add({need == Need::essential ? Severity::error : Severity::warning, place,
                       fmt::format("{} lacks the required {}; add {}", owner, text::list(absent),
                                   absent.size() > 1 ? "them" : "it"),
                       "missing-field"});
    }
  }
}

void check_limits(const Teds& teds, Diagnostics& diagnostics) {
  const auto low = number(teds.tuples, "LowLimit");
  const auto high = number(teds.tuples, "HiLimit");
  if (low && high && *low >= *high) {
    diagnostics.error(find(teds.tuples, "LowLimit")->place, "limits-order",
                      fmt::format("LowLimit ({}) is not below HiLimit ({}); check both",
                                  text::show(*low), text::show(*high)));
  }
  const Tuple* error = find(teds.tuples, "OError");
  const double u = number(teds.tuples, "OError").value_or(0);
  if (u < 0) {
    diagnostics.error(error->place, "bad-value", "OError is negative; give a standard uncertainty");
  } else if (u == 0 && teds.code == channel_class) {
    diagnostics.warning(error != nullptr ? error->place : teds.place, "no-uncertainty",
                        "the channel states no uncertainty; give it an OError");
  }
  const auto bits = number(teds.tuples, "SigBits");
  const auto octets = number(teds.tuples, "ModLenth");
  if (bits && octets && *bits > 8 * *octets) {
    diagnostics.warning(
        find(teds.tuples, "SigBits")->place, "implausible",
        fmt::format("{} significant bits do not fit into {} octets; check both", *bits, *octets));
  }
}

void check_channel_count(const Teds& meta, std::ptrdiff_t channels, Diagnostics& diagnostics) {
  const auto most = number(meta.tuples, "MaxChan");
  if (!most) {
    return;
  }
  const Severity severity = meta.is_xml ? Severity::warning : Severity::error;
  if (*most == 0 || (channels > 0 && *most != static_cast<double>(channels))) {
    diagnostics.add({*most > static_cast<double>(channels) ? Severity::warning : Severity::error,
                     find(meta.tuples, "MaxChan")->place,
                     fmt::format("MaxChan is {}, and the file describes {}; a TIM has one channel "
                                 "or more, each with a TEDS",
                                 *most, text::count(channels, "channel")),
                     "channel-count"});
  }
  for (const Tuple& group : meta.tuples) {
    const Tuple* members = find(group.children, "MemList");
    if (members == nullptr) {
      continue;
    }
    for (const double member : numbers(*members)) {
      if (member < 1 || member > *most) {
        diagnostics.add({severity, members->place,
                         fmt::format("{} lists channel {}, but MaxChan is {}; check both",
                                     group.spec->name, member, *most),
                         "channel-count"});
      }
    }
  }
}

}  // namespace

void check(const std::vector<Teds>& all, Diagnostics& diagnostics) {
  const auto channels = std::ranges::count(all, channel_class, &Teds::code);
  for (const Teds& teds : all) {
    const Class& kind = class_of(teds.code);
    if (!kind.is_text || !teds.is_xml) {
      check_tuples(teds.tuples, kind.specs, teds, "the " + kind.title, teds.place, diagnostics);
    }
    check_limits(teds, diagnostics);
    check_channel_count(teds, channels, diagnostics);
    if (teds.code == calibration_class) {
      const auto [date, due] = calibration_dates(teds);
      check_dates(date, due, teds.place, diagnostics);
    }
  }
}

}  // namespace leafwise::teds::dot0
