#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "framework/units/unit.hpp"
#include "leafwise/size.hpp"

namespace leafwise::teds {

/// absolute + of_reading·|x|
struct Amount {
  double absolute = 0;
  double of_reading = 0;

  bool operator==(const Amount&) const = default;
};

/// The greatest of the amounts at the value x.
double greatest(const std::vector<Amount>& amounts, double x);

/// What the terms of a phrase may be fractions of, in the owner's unit.
struct Basis {
  /// The upTo of the range in use.
  std::optional<double> range;
  std::optional<double> low;
  std::optional<double> high;
  std::optional<double> step;
  /// The remedy where a term needs `low` and `high`.
  std::string without_limits = "give the channel low and high";
};

/// A size as a data sheet writes it: "±(0.5% of reading + 2 digits) or 1 mV".
class SizePhrase {
 public:
  /// Absolute terms are converted to the owner's unit.
  static SizePhrase parse(std::string_view text, const Unit& owner);
  /// For a gain, whose size is a ratio. It comes out as `of_reading`.
  static SizePhrase parse_ratio(std::string_view text);

  /// An amount in the owner's unit.
  explicit SizePhrase(double amount);

  [[nodiscard]] const std::string& text() const { return text_; }
  /// Says how it was read, if it has a second reading. Else it is empty.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }
  /// Whether it has a fraction that does not say what it is of.
  [[nodiscard]] bool has_bare_fraction() const;
  /// One amount for each side of an "or". Refuses a term whose basis is not there.
  [[nodiscard]] std::vector<Amount> resolve(const Basis& basis) const;

  enum class Of { unit, reading, range, full_scale, span, step };

  struct Part {
    double factor;
    Of of;
    /// "%", "ppm" or "ppb", where it does not say what it is of.
    std::string_view bare_fraction;
  };

 private:
  using Sum = std::vector<Part>;

  /// A null owner makes it a ratio.
  SizePhrase(std::string_view text, const Unit* owner);

  void read_bare_fractions(Sum& sum, const Unit& owner);

  std::string text_;
  std::string doubt_;
  std::vector<Sum> alternatives_;
};

/// The `range` of the basis, or else the larger magnitude of its limits.
double range_of(const Basis& basis, std::string_view term);

struct StatedSize {
  /// "standard", "expanded" or "limit"
  std::string form;
  SizePhrase phrase;
  /// The size that an amount of 1 would be.
  Size shape;
};

}  // namespace leafwise::teds
