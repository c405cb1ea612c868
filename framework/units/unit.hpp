#pragma once

// A number x in a unit stands for scale·x + offset in the coherent SI unit of its dimension. Only
// temperature scales have an offset, and it applies only to points on them, never to differences.
//
// A spelling such as "oz" has several readings. They all go through products and powers, and the
// unit that a value is converted to then settles which one is meant, or leaves a doubt.

#include <array>
#include <chrono>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise {

/// Exponents of m, kg, s, A, K, mol and cd. They may be fractions, as in V/sqrt(Hz).
using Dimension = std::array<double, 7>;

/// What a temperature means. Every other quantity counts as a `difference`.
enum class Kind {
  difference,
  /// Made by subtracting points, and so fit to be shown in degC.
  difference_of_points,
  point,
  /// Declared in plain K.
  either
};

/// How one piece of a unit's spelling was read.
struct Meaning {
  enum class Rank {
    /// The first of them counts, unless it does not fit.
    rival,
    /// It stands for whatever else the user may have meant.
    unknown,
    /// It counts, without a doubt, where no rival fits.
    otherwise,
    /// UDUNITS's own, which counts where nothing else fits.
    literal
  };

  std::string written;
  /// It has no other reading.
  std::string spelling;
  Rank rank = Rank::rival;
  /// Says how it was read, and how to spell each reading.
  std::string doubt;
};

struct Unit {
  /// As the user wrote it; empty for a unit that an expression derived.
  std::string name;
  Dimension dimension{};
  double scale = 1;
  double offset = 0;
  Kind kind = Kind::difference;
  /// The SI drops radians and cycles, which makes 60 rpm equal to 6.28 Hz. These exponents
  /// remember them so that such a conversion can be refused, unless π shows that it is meant.
  double angle = 0;
  double cycles = 0;
  bool has_pi = false;
  /// The exponent of angles that are in turns or degrees, whose scale holds π already.
  double turns = 0;
  /// Of those that are in whole turns.
  double revolutions = 0;
  /// A spelling such as "degrees celsius", which is a difference where a temperature makes no
  /// sense.
  bool may_be_difference = false;

  /// The figures above are for these meanings.
  std::vector<Meaning> meanings;
  /// The further readings.
  std::vector<Unit> others;
};

/// The first, with the rest as its others.
Unit one_of(std::vector<Unit> readings);
/// The same scale, for differences of temperature.
Unit as_difference(Unit unit);

struct SettledUnits {
  /// With only the readings that fit the other, the one that counts first.
  Unit from;
  Unit to;
  /// Empty unless another reading would give another factor.
  std::string doubt;
};

/// For a conversion between them. Where no readings fit, the units stay as they are.
SettledUnits settle(const Unit& from, const Unit& to);
/// For a value that is shown in the coherent unit of its usual reading.
std::string doubt_of_dimension(const Unit& unit);

/// Empty text is dimensionless. An unknown unit is refused. Thread-safe.
Unit parse_unit(std::string_view text);
bool is_unit(std::string_view text);

Unit operator*(const Unit& a, const Unit& b);
Unit pow(const Unit& unit, double exponent);

/// In any of their readings.
bool same_dimension(const Unit& a, const Unit& b);
bool is_dimensionless(const Unit& unit);
bool is_temperature(const Unit& unit);
/// Declared as 1/min, which is also the German spelling of rpm.
bool is_per_minute(const Unit& unit);
inline constexpr const char* per_minute_doubt =
    "1/min was read as one radian or one event in a minute; write rpm for a rotation, or else "
    "give it in 1/s";

/// The coherent SI unit of the same dimension, with a name.
Unit coherent(const Unit& unit);
/// For messages: its name, or that of its coherent unit.
std::string describe(const Unit& unit);

/// For units whose dimensions differ. Some symbols mean other things than on a data sheet.
const char* remedy_for(const Unit& a, const Unit& b);

/// The factor that converts a difference. Units that do not fit are refused.
double scale_between(const Unit& given, const Unit& wanted);

struct Affine {
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double operator()(double x) const { return (scale * x) + offset; }
};

/// Converts `points` times a point on a scale: 1 for a temperature, 0 for anything else.
Affine conversion(const Unit& from, const Unit& to, double points);

/// Converts a reading. A temperature is a point unless a unit says that it is a difference, and
/// it never changes from one to the other.
Affine reading_conversion(const Unit& from, const Unit& to);

/// Such as "500 ms" or "1h".
std::chrono::microseconds parse_duration(const std::string& text);

/// "C" and "F" as instruments mean them. Any other unit stays.
std::string with_degrees(const std::string& unit);

/// Converts a reading whose unit an instrument or a log states. These write "C" and "F" for
/// degrees and "g" for gravity, and have no way to mark a difference, so `to` decides.
Affine instrument_conversion(std::string_view from, const Unit& to);
/// Empty unless that conversion had to choose among readings of a unit.
std::string instrument_doubt(std::string_view from, const Unit& to);

}  // namespace leafwise
