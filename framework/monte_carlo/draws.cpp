#include "framework/monte_carlo/draws.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/chi_squared_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "framework/gum/distribution.hpp"
#include "framework/hash.hpp"

namespace leafwise {
namespace {

/// Uniform between −1 and 1.
double uniform(RandomStream& stream) {
  return (static_cast<double>(stream() >> 11U) * 0x1p-52) - 1;
}

void draw_bounded(Distribution distribution, RandomStream& stream, std::span<double> column) {
  const double half_width = half_width_factor(distribution);
  for (double& z : column) {
    z = uniform(stream);
    if (distribution == Distribution::triangular) {
      z = (z + uniform(stream)) / 2;
    } else if (distribution == Distribution::arcsine) {
      z = std::sin(std::numbers::pi / 2 * z);
    }
    z *= half_width;
  }
}

/// From a normal variable to the one with the same quantile in another distribution.
double through_copula(double z, Distribution distribution, double dof) {
  const double central = std::min(std::erf(std::abs(z) / std::numbers::sqrt2), 1 - 0x1p-53);
  return std::copysign(coverage_factor(central, distribution, dof), z);
}

}  // namespace

RandomStream::RandomStream(std::uint64_t seed) {
  std::uint64_t count = 0;
  std::ranges::generate(state_, [&] { return mix(seed, count++); });
}

RandomStream::result_type RandomStream::operator()() {
  auto& [a, b, c, d] = state_;
  const std::uint64_t result = std::rotl(a + d, 23) + a;
  const std::uint64_t shifted = b << 17U;
  c ^= a;
  d ^= b;
  b ^= c;
  a ^= d;
  c ^= shifted;
  d = std::rotl(d, 45);
  return result;
}

Draws::Draws(std::span<const LeafPtr> leaves, std::uint64_t seed) : root_(leaves) {
  std::set<std::uint64_t> seeds;
  std::map<std::string, Divisor> divisors;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const Leaf& leaf = *leaves[i];
    std::uint64_t own = mix_text(seed, leaf.label);
    // Copies from different samples have one label.
    while (!seeds.insert(own).second) {
      own = mix(own);
    }
    const bool is_normal = leaf.distribution == Distribution::normal;
    sources_.push_back({own, leaf.distribution, leaf.dof, is_normal || root_.is_correlated(i)});
    if (!leaf.ensemble.empty() || (is_normal && !root_.is_correlated(i))) {
      const std::string key = leaf.ensemble.empty() ? "leaf " + leaf.identity : leaf.ensemble;
      Divisor& divisor = divisors.try_emplace(key, Divisor{0, infinite_dof}).first->second;
      divisor.seed += mix(own, 1);
      divisor.dof = std::min(divisor.dof, leaf.dof);
      divisor.members.push_back(i);
    }
  }
  for (auto& [key, divisor] : divisors) {
    if (std::isfinite(divisor.dof)) {
      for (const std::size_t i : divisor.members) {
        sources_[i] = {sources_[i].seed, Distribution::normal, divisor.dof, true, true};
      }
      divisors_.push_back(std::move(divisor));
    }
  }
}

double Draws::least_dof() const {
  double least = infinite_dof;
  for (const Source& source : sources_) {
    if (source.distribution == Distribution::normal) {
      least = std::min(least, source.dof);
    }
  }
  return least;
}

void Draws::begin_chunk(std::uint64_t chunk) {
  for (Source& source : sources_) {
    source.stream = RandomStream(mix(source.seed, chunk + 2));
  }
  for (Divisor& divisor : divisors_) {
    divisor.stream = RandomStream(mix(divisor.seed, chunk));
  }
}

void Draws::fill(std::span<double* const> columns, std::size_t rows) {
  boost::random::normal_distribution<double> normal;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    Source& source = sources_[i];
    if (source.starts_normal) {
      std::generate_n(columns[i], rows, [&] { return normal(source.stream); });
    } else {
      draw_bounded(source.distribution, source.stream, {columns[i], rows});
    }
  }
  root_.apply(columns, rows);
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const Source& source = sources_[i];
    const bool stays_normal = source.distribution == Distribution::normal && std::isinf(source.dof);
    if (source.starts_normal && !stays_normal && !source.in_t) {
      std::transform(columns[i], columns[i] + rows, columns[i],
                     [&](double z) { return through_copula(z, source.distribution, source.dof); });
    }
  }
  for (Divisor& divisor : divisors_) {
    boost::random::chi_squared_distribution<double> chi_squared(divisor.dof);
    for (std::size_t row = 0; row < rows; ++row) {
      const double factor = std::sqrt(divisor.dof / chi_squared(divisor.stream));
      for (const std::size_t i : divisor.members) {
        columns[i][row] *= factor;
      }
    }
  }
}

}  // namespace leafwise
