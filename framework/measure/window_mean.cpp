#include "framework/measure/window_mean.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "framework/gum/combine.hpp"

namespace leafwise {
namespace {

struct Overlap {
  double count = 0;
  double product = 0;
};

Overlap overlap(const Scatter& a, const Scatter& b) {
  Overlap shared;
  auto i = a.past->samples().begin();
  auto j = b.past->samples().begin();
  while (i != a.past->samples().end() && j != b.past->samples().end()) {
    const auto order = i->number <=> j->number;
    if (std::is_eq(order)) {
      ++shared.count;
      shared.product +=
          a.moments.direction(i->estimate.value) * b.moments.direction(j->estimate.value);
    }
    i += std::is_lteq(order) ? 1 : 0;
    j += std::is_gteq(order) ? 1 : 0;
  }
  return shared;
}

double correlation(const Scatter& a, const Scatter& b) {
  const Overlap shared = overlap(a, b);
  const double part = shared.count / std::sqrt(a.moments.count() * b.moments.count());
  const double declared = std::sqrt((1 - std::pow(a.observed, 2)) * (1 - std::pow(b.observed, 2)));
  double r = a.observed * b.observed * shared.product;
  const std::array<std::span<const Component>, 2> both{a.noise, b.noise};
  for (const CorrelatedPair& pair : result_correlations(both)) {
    r += part * declared * pair.r;
  }
  return std::clamp(r, -1.0, 1.0);
}

}  // namespace

Estimate window_mean(const Window& window, const Past& past, const std::string& host,
                     std::vector<Scatter>& earlier) {
  const RunningSums sums = past.sums();
  Scatter own{&past, sums.moments()};
  const double n = own.moments.count();
  const auto same = std::ranges::find_if(earlier, [&](const Scatter& other) {
    return other.moments.count() == n && overlap(own, other).count >= n / 2;
  });
  own.window = same != earlier.end()
                   ? same->window
                   : Occasion{Occasion::Kind::mean,
                              fmt::format("{}:{:x}", past.samples().size(), sums.stamps())};
  auto [estimate, scatter, noise] = sums.mean(window, own.window, host);
  if (scatter) {
    own.identity = scatter->identity;
    own.noise = std::move(noise);
    own.observed = own.moments.u() / estimate.components.back().value;
    for (const Scatter& other : earlier) {
      if (!other.identity.empty()) {
        scatter->correlations.push_back(
            {other.identity, correlation(own, other), Persistence::unknown});
      }
    }
  }
  if (estimate.has_value()) {
    earlier.push_back(std::move(own));
  }
  return std::move(estimate);
}

}  // namespace leafwise
