#pragma once

// The tuples of IEEE 1451.0, as tables that one reader and one writer follow. They are compiled
// from public implementations, not from the standard. The Calibration TEDS's numbers are
// unconfirmed.

#include <string>
#include <string_view>
#include <vector>

namespace leafwise::teds::dot0 {

enum class Data {
  u8,
  u16,
  u32,
  u16_list,
  f32,
  f32_list,
  text,
  uuid,
  units,
  instant,
  duration,
  group
};

enum class Need {
  optional,
  /// The standard requires it, but many writers leave it out and nothing here depends on it.
  expected,
  essential
};

struct Spec {
  unsigned type;
  std::string name;
  Data data;
  Need need = Need::optional;
  std::string unit;
  /// Of the values 0, 1, 2 and so on.
  std::vector<std::string> meanings;
  std::vector<Spec> children;
};

/// A kind of TEDS. Its code is the access code.
struct Class {
  unsigned code;
  std::string title;
  std::vector<Spec> specs;
  /// A directory, followed by XML.
  bool is_text = false;
};

inline constexpr unsigned meta_class = 1;
inline constexpr unsigned channel_class = 3;
inline constexpr unsigned calibration_class = 5;
inline constexpr unsigned name_class = 12;
inline constexpr unsigned phy_class = 13;

inline constexpr unsigned first_manufacturer_type = 128;

/// Stands for the unit that PhyUnits names.
inline constexpr const char* physical_unit = "physical";

/// One without a table has no specs, and all its tuples are kept as they are.
const Class& class_of(unsigned code);

/// Null if there is none. A name matches in any letter case.
const Spec* find_spec(const std::vector<Spec>& specs, unsigned type);
const Spec* find_spec(const std::vector<Spec>& specs, std::string_view name);

}  // namespace leafwise::teds::dot0
