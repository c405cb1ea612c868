#pragma once

// Two leaves with one identity are one error: their components add with their signs, and may
// cancel.
//
// Archives, messages and records hold an identity as text. Leaves that an earlier release wrote
// must go on cancelling against today's, so this spelling is fixed:
//
//     host|device|calibration|term    an error of a device, or of a rig, which names no device
//     host|term                       the scatter of a mean; without a host, a global leaf
//     term                            whatever a plugin or a program has chosen
//
// Each occasion follows, as @@key, #meankey, #first:key or #period.

#include <compare>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise {

/// The readings that a copy of an error belongs to.
struct Occasion {
  enum class Kind { reading, mean, first, period };

  Kind kind;
  /// Tells it from the other occasions of its kind.
  std::string key;
};

struct Owner {
  std::string host;
  /// The serial number.
  std::string device;
  /// A digest of the calibrations and figures behind the error.
  std::string calibration;

  /// host|device|calibration
  [[nodiscard]] std::string text() const { return host + '|' + device + '|' + calibration; }
};

/// It never changes, and is cheap to copy.
class Identity {
 public:
  Identity() = default;
  Identity(Owner owner, std::string term);
  Identity(std::string host, std::string term);
  /// Of a leaf that every host shares.
  static Identity global(std::string label) { return {"", std::move(label)}; }

  /// Takes any text, and text() gives the same back.
  static Identity parse(std::string_view text);
  [[nodiscard]] const std::string& text() const { return fields().text; }

  [[nodiscard]] bool empty() const { return fields_ == nullptr; }
  [[nodiscard]] bool is_global() const { return text().starts_with('|'); }
  [[nodiscard]] const Owner& owner() const { return fields().owner; }
  [[nodiscard]] const std::string& term() const { return fields().term; }
  [[nodiscard]] bool has(Occasion::Kind kind) const;

  /// That of its copy for the occasion.
  [[nodiscard]] Identity in(const Occasion& occasion) const;
  /// As it was before its first occasion of that kind.
  [[nodiscard]] Identity before(Occasion::Kind kind) const;
  /// That of the error itself, of which this may be a copy.
  [[nodiscard]] Identity without_occasions() const {
    return fields().occasions.empty() ? *this : before(fields().occasions.front().kind);
  }

  // By the text, as a name with a bar in it may be parsed into other fields than it was made of.
  bool operator==(const Identity& other) const {
    return fields_ == other.fields_ || text() == other.text();
  }
  std::strong_ordering operator<=>(const Identity& other) const { return text() <=> other.text(); }

 private:
  struct Fields {
    std::string text;
    Owner owner;
    std::string term;
    std::vector<Occasion> occasions;
  };

  explicit Identity(Fields fields) : fields_(std::make_shared<const Fields>(std::move(fields))) {}
  [[nodiscard]] const Fields& fields() const { return fields_ ? *fields_ : none; }

  static const Fields none;
  std::shared_ptr<const Fields> fields_;
};

}  // namespace leafwise

template <>
struct std::hash<leafwise::Identity> {
  std::size_t operator()(const leafwise::Identity& identity) const {
    return std::hash<std::string>()(identity.text());
  }
};
