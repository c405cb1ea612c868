#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "teds/model/size_phrase.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// Reads one element's attributes. A bad one is reported, and reads as absent.
class Fields {
 public:
  Fields(const Element& element, Diagnostics& diagnostics)
      : element_(element), diagnostics_(diagnostics) {}

  [[nodiscard]] const Place& place() const { return element_.place; }
  /// No attribute that was read so far has been bad.
  [[nodiscard]] bool is_sound() const { return is_sound_; }
  /// It is sound, and nothing in the element is unknown or absent.
  [[nodiscard]] bool is_usable() const { return is_sound_ && !element_.is_faulty; }
  [[nodiscard]] bool has(std::string_view name) const { return element_.find(name) != nullptr; }

  /// Trimmed, and empty where it is absent.
  [[nodiscard]] std::string text(std::string_view name) const { return element_.get(name); }

  /// `parse` takes the text, and may refuse it.
  template <class Parse>
  auto read(std::string_view name, const Parse& parse) {
    std::optional<std::invoke_result_t<Parse, std::string_view>> value;
    if (const Attribute* attribute = element_.find(name)) {
      try {
        value = parse(attribute->value);
      } catch (const Refusal& refusal) {
        report(*attribute, refusal.what());
      }
    }
    return value;
  }

  std::optional<double> number(std::string_view name);
  /// Dimensionless where it is absent or bad.
  Unit unit();
  /// The index of the word, in any letter case.
  std::optional<std::size_t> choice(std::string_view name, const std::vector<std::string>& words);

  /// One of standard, expanded and limit, with what goes with it. A null owner makes it a ratio.
  std::optional<StatedSize> size(const Unit* owner);
  /// The same, for an element whose value is known.
  std::optional<Size> size_at(double value, const Unit& owner, const Basis& basis);

  /// Reports that the element has a second reading. Results that rest on it then warn `doubtful`.
  void doubt(const std::string& message);
  /// The last such message, with the element's name, or nothing.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }

  void error(const std::string& message, const char* code = "bad-element");
  /// For what is absent: silent where a misspelling has been reported.
  void missing(const std::string& message);

 private:
  [[nodiscard]] std::string subject() const;
  void report(const Attribute& attribute, const std::string& message);
  Size shape(const std::string& form);

  const Element& element_;
  Diagnostics& diagnostics_;
  bool is_sound_ = true;
  std::string doubt_;
};

}  // namespace leafwise::teds
