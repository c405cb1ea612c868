#include "framework/measure/estimate.hpp"

#include <algorithm>
#include <tuple>

#include "framework/gum/warning_codes.hpp"

namespace leafwise {

void Estimate::degrade(Status worse, const std::string& why) {
  if (worse > status) {
    status = worse;
    reason = why;
  }
}

void Estimate::warn(const Warning& warning) {
  // The figures in some messages change with each sample of a mean. One of them is enough.
  const bool is_known = std::ranges::any_of(warnings, [&](const Warning& known) {
    return known.code == warning.code &&
           (known.message == warning.message || known.code == warning_code::nonlinear ||
            known.code == warning_code::autocorrelated);
  });
  if (!is_known) {
    warnings.push_back(warning);
  }
}

void Estimate::come_from(const Origin& origin) {
  const auto key = [](const Origin& one) { return std::tie(one.host, one.run, one.result); };
  const auto at = std::ranges::lower_bound(origins, key(origin), {}, key);
  if (at == origins.end() || key(*at) != key(origin)) {
    origins.insert(at, origin);
  } else {
    at->sample = std::max(at->sample, origin.sample);
  }
}

void Estimate::inherit(const Estimate& source) {
  for (const Origin& origin : source.origins) {
    come_from(origin);
  }
  degrade(source.status, source.reason);
  for (const Warning& warning : source.warnings) {
    warn(warning);
  }
  for (const std::string& channel : source.channels) {
    const auto at = std::ranges::lower_bound(channels, channel);
    if (at == channels.end() || *at != channel) {
      channels.insert(at, channel);
    }
  }
  held = held || source.held;
  // Another host's warning is of a model that no trial here can reach.
  linearised = linearised || source.linearised ||
               std::ranges::count(source.warnings, warning_code::nonlinear, &Warning::code) > 0;
}

}  // namespace leafwise
