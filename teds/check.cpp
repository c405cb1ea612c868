#include "teds/check.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "teds/dot0/check.hpp"
#include "teds/dot4/check.hpp"
#include "teds/xml/read_device.hpp"
#include "teds/xml/read_rig.hpp"

namespace leafwise::teds {
namespace {

bool states_accuracy(const Channel& channel) {
  const auto& calibration = channel.calibration;
  return channel.only_computes() || (calibration && calibration->states_accuracy()) ||
         std::ranges::any_of(channel.model.quantities, &Quantity::states_accuracy) ||
         std::ranges::any_of(channel.stages, [&](const Stage& stage) {
           return std::ranges::any_of(stage.terms, &ErrorTerm::is_accuracy);
         });
}

void check_ranges(const Channel& channel, const Accuracy& accuracy, Diagnostics& diagnostics) {
  if (accuracy.ranges.empty() || (accuracy.on_raw && channel.conversion)) {
    return;
  }
  const Affine map = reading_conversion(channel.unit, accuracy.unit);
  const Range& top = accuracy.ranges.back();
  for (const auto& limit : {channel.low, channel.high}) {
    if (limit && std::abs(map(*limit)) > top.up_to * (1 + text::range_tolerance)) {
      diagnostics.warning(
          accuracy.place, "range-not-covered",
          fmt::format("Accuracy: its ranges end at {}, but the channel {} reaches {}; add a Range, "
                      "or narrow low and high",
                      text::with_unit(top.spelling, accuracy.unit.name), text::quote(channel.name),
                      text::with_unit(text::show(*limit), channel.unit.name)));
      return;
    }
  }
}

void check_channel(const Channel& channel, Diagnostics& diagnostics) {
  // A plugin that takes inputs is a model, and those bring their own leaves.
  if (!states_accuracy(channel) && (channel.model.inputs.empty() || channel.conversion)) {
    diagnostics.warning(
        channel.place, "no-uncertainty",
        fmt::format("Channel {}: it states no accuracy, so it has no uncertainty unless its plugin "
                    "reports one; give it an Accuracy",
                    text::quote(channel.name)));
  }
  for (const Stage& stage : channel.stages) {
    check_ranges(channel, stage.accuracy, diagnostics);
  }
  if (const auto& calibration = channel.calibration) {
    check_dates(calibration->date, calibration->due, calibration->place, diagnostics);
  }
}

void report_faults(const dcc::Table& table, Diagnostics& diagnostics) {
  for (const dcc::Column& column : table.columns) {
    if (!column.fault.empty()) {
      diagnostics.error(column.place, "bad-value", column.fault);
    }
  }
}

void check_certificate(const dcc::Certificate& certificate, Diagnostics& diagnostics) {
  if (certificate.number.empty() || !certificate.date) {
    diagnostics.error(certificate.place, "missing-field",
                      "the certificate lacks its uniqueIdentifier or its date; ask the laboratory "
                      "for a whole one");
  }
  check_dates(certificate.date, certificate.due, certificate.place, diagnostics);
  bool has_sizes = false;
  for (const dcc::Table& table : certificate.tables) {
    if (table.faulty() != nullptr) {
      report_faults(table, diagnostics);
      has_sizes = true;
      continue;
    }
    dcc::check_errors(table, diagnostics);
    for (const dcc::Column& column : table.columns) {
      has_sizes = has_sizes ||
                  std::ranges::any_of(column.sizes, [](const Size& size) { return size.u() > 0; });
      if (column.role != dcc::Role::none &&
          column.values.size() != table.columns.front().values.size() &&
          table.columns.front().role != dcc::Role::none) {
        diagnostics.error(
            column.place, "bad-value",
            "the columns of this table differ in length; ask the laboratory for a whole one");
      }
    }
  }
  if (!has_sizes) {
    diagnostics.warning(certificate.place, "no-uncertainty",
                        "no result states an uncertainty; ask the laboratory for it");
  }
}

}  // namespace

std::optional<Device> read_own(const Source& source, Diagnostics& diagnostics) {
  if (!source.own) {
    return std::nullopt;
  }
  Element root = *source.own;
  if (source.format == "rig") {
    read_rig(std::move(root), diagnostics);
    return std::nullopt;
  }
  return read_device(root, diagnostics);
}

void check_meaning(const Source& source, const std::optional<Device>& device,
                   Diagnostics& diagnostics) {
  if (device && !device->is_faulty) {
    for (const Channel& channel : device->channels) {
      check_channel(channel, diagnostics);
    }
  } else if (source.certificate) {
    check_certificate(*source.certificate, diagnostics);
  } else if (source.dot4) {
    dot4::check(source.dot4->teds, diagnostics);
  } else {
    dot0::check(source.dot0, diagnostics);
  }
}

}  // namespace leafwise::teds
