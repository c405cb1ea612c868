#include "teds/dot4/bridge.hpp"

#include <array>

#include "common/text/refusal.hpp"

namespace leafwise::teds::dot4 {
namespace {

struct Wiring {
  /// BridgeType: quarter, half or full.
  unsigned bridge;
  /// Null for a chevron.
  const char* strain;
};

/// By GageType.
constexpr std::array<Wiring, 9> wirings{{
    {0, "4 * {0} / (GageFactor * (1 - 2 * {0}))"},
    {1, "4 * {0} / (GageFactor * (1 + PoissonCoef - 2 * {0} * (1 - PoissonCoef)))"},
    {1, "2 * {0} / GageFactor"},
    {1, "2 * {0} / (GageFactor * (1 - {0}))"},
    {1, nullptr},
    {2, "2 * {0} / (GageFactor * (1 + PoissonCoef - {0} * (1 - PoissonCoef)))"},
    {2, "2 * {0} / (GageFactor * (1 + PoissonCoef))"},
    {2, "{0} / GageFactor"},
    {2, nullptr},
}};

/// The types after those are the single grids of rosettes.
constexpr unsigned last_rosette_grid = 16;

}  // namespace

std::string strain_expression(unsigned gage_type, unsigned bridge_type, const std::string& output) {
  if (gage_type > last_rosette_grid) {
    refuse("its GageType {} is not known", gage_type);
  }
  const Wiring& wiring = wirings.at(gage_type < wirings.size() ? gage_type : 0);
  if (wiring.strain == nullptr) {
    refuse("a chevron gauge may stand for the shear strain or for half of it");
  }
  if (wiring.bridge != bridge_type) {
    refuse("its GageType {} does not fit its BridgeType, so its wiring is not known", gage_type);
  }
  return fmt::format(fmt::runtime(wiring.strain), output);
}

}  // namespace leafwise::teds::dot4
