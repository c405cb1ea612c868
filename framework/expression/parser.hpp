#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise {

/// One instruction of an expression in postfix order.
struct Token {
  enum class Type {
    /// `number`, in the unit `text`.
    number,
    /// The name in `text`.
    name,
    /// mean or first of the name in `text`, over `number` samples; 0 for first.
    window,
    /// The operator or function in `text`, on the last `arguments` values.
    apply
  };

  Type type;
  std::string text;
  double number = 0;
  std::size_t arguments = 0;
};

/// An expression whose syntax has been checked. Neither length nor nesting uses the stack.
class Expression {
 public:
  /// Refuses bad syntax.
  explicit Expression(std::string_view text);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::vector<Token>& tokens() const { return tokens_; }
  /// The names that it uses, perhaps repeated, without `pi`.
  [[nodiscard]] std::vector<std::string_view> names() const;
  [[nodiscard]] bool uses(std::string_view name) const { return used_.contains(name); }

 private:
  std::string text_;
  std::vector<Token> tokens_;
  std::set<std::string, std::less<>> used_;
};

}  // namespace leafwise
