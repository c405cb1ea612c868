#include "framework/host/services.hpp"

#include "common/text/number.hpp"
#include "framework/units/unit.hpp"
#include "leafwise/sdk/adapter.hpp"

namespace leafwise::host {
namespace {

using sdk::detail::guarded;

bool parse_number(const char* text, double* value, leafwise_error* error) {
  return guarded(error, [&] { *value = text::number(text); });
}

bool is_unit(const char* text) {
  leafwise_error ignored;
  return guarded(&ignored, [&] { parse_unit(text); });
}

bool convert_unit(const char* from, const char* to, double* scale, double* offset,
                  leafwise_error* error) {
  return guarded(error, [&] {
    const Unit wanted = parse_unit(to);
    const Affine map = instrument_conversion(from, wanted);
    if (error != nullptr) {
      const std::string doubt = instrument_doubt(from, wanted);
      error->message[doubt.copy(error->message, sizeof(error->message) - 1)] = '\0';
    }
    *scale = map.scale;
    *offset = map.offset;
  });
}

}  // namespace

const leafwise_host& services() {
  static const leafwise_host host{sizeof(leafwise_host), parse_number, is_unit, convert_unit,
                                  [](const char*) -> const void* { return nullptr; }};
  return host;
}

}  // namespace leafwise::host
