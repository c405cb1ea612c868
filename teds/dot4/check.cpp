#include "teds/dot4/check.hpp"

#include "common/text/number.hpp"
#include "teds/dot4/transducer.hpp"

namespace leafwise::teds::dot4 {
namespace {

constexpr unsigned first_manufacturer = 17;
constexpr unsigned last_manufacturer = 16381;

void check_order(const Teds& teds, const char* low_name, const char* high_name, bool is_fatal,
                 Diagnostics& diagnostics) {
  const auto low = teds.value(low_name);
  const auto high = teds.value(high_name);
  if (low && high && *low >= *high) {
    diagnostics.add({is_fatal && *low > *high ? Severity::error : Severity::warning,
                     teds.find(low_name)->place,
                     fmt::format("{} ({}) is not below {} ({}); check both", low_name,
                                 text::show(*low, 6), high_name, text::show(*high, 6)),
                     "limits-order"});
  }
}

}  // namespace

void check(const Teds& teds, Diagnostics& diagnostics) {
  if (teds.templates.empty()) {
    return;
  }
  const Entry& manufacturer = teds.entries.front();
  if (manufacturer.code < first_manufacturer || manufacturer.code > last_manufacturer) {
    diagnostics.warning(
        manufacturer.place, "reserved-value",
        fmt::format("ManufacturerID {} is reserved; a maker's ID lies from {} to {}",
                    manufacturer.code, first_manufacturer, last_manufacturer));
  }
  check_order(teds, "MinPhysVal", "MaxPhysVal", true, diagnostics);
  // A falling signal is odd, but can be meant.
  check_order(teds, "MinElecVal", "MaxElecVal", false, diagnostics);
  check_order(teds, "TF_HP_S", "TF_SP", false, diagnostics);
  const Transducer transducer = describe(teds, {}, diagnostics);
  if (const Entry* date = teds.find("CalDate")) {
    check_dates(transducer.date, transducer.due, date->place, diagnostics);
  }
  if (!transducer.caveat.empty()) {
    diagnostics.warning(teds.find("TemplateID")->place, "unverified", transducer.caveat);
  }
  diagnostics.warning(teds.find("TemplateID")->place, "no-uncertainty", no_accuracy);
}

}  // namespace leafwise::teds::dot4
