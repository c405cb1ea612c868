// Dijkstra's shunting-yard algorithm.

#include "framework/expression/parser.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise {
namespace {

constexpr double longest_mean = 1e6;

enum class Precedence { bracket, sum, product, sign, power };

/// An operator or an open bracket that waits for its operands.
struct Pending {
  /// For a bracket: the function's name, if it has one.
  std::string text;
  Precedence precedence;
  std::size_t arguments;
  /// A comma between two digits, which may have been meant as a decimal mark.
  bool has_tight_comma = false;
};

std::string respell(std::string_view written) {
  std::string result = text::plain(written);
  for (const auto& [from, to] :
       {std::pair("**", "^"), std::pair("×", "*"), std::pair("·", "*"), std::pair("²", "^2"),
        std::pair("³", "^3"), std::pair("π", "pi")}) {
    result = text::replace_all(std::move(result), from, to);
  }
  return result;
}

class Parser {
 public:
  explicit Parser(std::string_view written) : text_(respell(written)), rest_(text_) {}

  std::vector<Token> parse() {
    for (bool wants_operand = true; wants_operand || !rest_.empty();) {
      wants_operand = wants_operand ? !read_operand() : read_operator();
      rest_ = text::trim(rest_);
    }
    unwind(Precedence::sum);
    if (!pending_.empty()) {
      refuse("a \"(\" is never closed; add the \")\"");
    }
    return std::move(output_);
  }

 private:
  [[nodiscard]] std::string here() const {
    return rest_.empty() ? "at the end" : "at " + text::quote(rest_);
  }

  bool take(char c) {
    rest_ = text::trim(rest_);
    const bool found = rest_.starts_with(c);
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  /// False if it read only a prefix: a sign or an opening bracket.
  bool read_operand() {
    if (take('-')) {
      pending_.push_back({"-", Precedence::sign, 1});
      return false;
    }
    if (take('(')) {
      pending_.push_back({"", Precedence::bracket, 1});
      return false;
    }
    if (take('+')) {
      return false;
    }
    if (text::number_length(rest_, ".") > 0) {
      read_number();
      return true;
    }
    if (rest_.empty() || !text::is_letter(rest_.front())) {
      refuse("a value is missing {}; put a number, a name or \"(\" there", here());
    }
    const auto* end = std::ranges::find_if_not(
        rest_, [](char c) { return text::is_letter(c) || text::is_digit(c); });
    std::string name(rest_.begin(), end);
    rest_.remove_prefix(name.size());
    if (take('(')) {
      pending_.push_back({std::move(name), Precedence::bracket, 1});
      return false;
    }
    output_.push_back({Token::Type::name, std::move(name)});
    return true;
  }

  void read_number() {
    const std::size_t length = text::number_length(rest_, ".");
    Token token{.type = Token::Type::number, .number = text::number(rest_.substr(0, length))};
    rest_.remove_prefix(length);
    if (take('[')) {
      const std::size_t close = rest_.find(']');
      if (close == std::string_view::npos) {
        refuse("the unit {} is never closed; add the \"]\"", here());
      }
      token.text = rest_.substr(0, close);
      rest_ = text::trim(rest_.substr(close + 1));
    }
    // -5[degC] is a point below zero, not the negative of a point.
    if (!pending_.empty() && pending_.back().precedence == Precedence::sign &&
        !rest_.starts_with('^')) {
      pending_.pop_back();
      token.number = -token.number;
    }
    output_.push_back(std::move(token));
  }

  /// True if an operand must follow.
  bool read_operator() {
    const char c = rest_.front();
    if (c == ')') {
      close_bracket();
      return false;
    }
    if (c == ',') {
      next_argument();
    } else if (c == '^') {
      pending_.push_back({"^", Precedence::power, 2});
    } else if (std::string_view("+-*/").find(c) != std::string_view::npos) {
      const Precedence precedence = c == '+' || c == '-' ? Precedence::sum : Precedence::product;
      unwind(precedence);
      pending_.push_back({std::string(1, c), precedence, 2});
    } else {
      refuse("an operator is missing {}; write 2 * x for a product, and 2[mV] for a unit", here());
    }
    rest_.remove_prefix(1);
    return true;
  }

  void unwind(Precedence lowest) {
    for (; !pending_.empty() && pending_.back().precedence >= lowest; pending_.pop_back()) {
      output_.push_back({Token::Type::apply, pending_.back().text, 0, pending_.back().arguments});
    }
  }

  void next_argument() {
    unwind(Precedence::sum);
    if (pending_.empty() || pending_.back().text.empty()) {
      refuse("the comma {} is outside a function; expressions take a decimal point", here());
    }
    const std::size_t at = text_.size() - rest_.size();
    ++pending_.back().arguments;
    pending_.back().has_tight_comma |= output_.back().type == Token::Type::number &&
                                       text::is_digit(text_[at - 1]) &&
                                       text::is_digit(text_[at + 1]);
  }

  void close_bracket() {
    unwind(Precedence::sum);
    if (pending_.empty()) {
      refuse("the \")\" {} closes nothing; remove it, or add the \"(\"", here());
    }
    rest_.remove_prefix(1);
    const Pending call = std::move(pending_.back());
    pending_.pop_back();
    if (call.has_tight_comma && call.arguments > 2) {
      refuse(
          "a comma between digits in {}(…) could be a decimal mark; write a decimal point, or a "
          "space after the comma",
          call.text);
    }
    if (call.text == "mean" || call.text == "first") {
      close_window(call);
    } else if (!call.text.empty()) {
      output_.push_back({Token::Type::apply, call.text, 0, call.arguments});
    }
  }

  void close_window(const Pending& call) {
    double samples = 0;
    if (call.text == "mean") {
      const Token& count = output_.back();
      samples = count.number;
      if (call.arguments != 2 || count.type != Token::Type::number || !count.text.empty() ||
          samples < 2 || samples != std::floor(samples)) {
        refuse("mean takes a name and a whole number of 2 or more samples; write mean(x, 10)");
      }
      if (samples > longest_mean) {
        refuse("a mean of {} samples is beyond the limit of {}; take fewer", samples, longest_mean);
      }
      output_.pop_back();
    }
    if (output_.back().type != Token::Type::name || (samples == 0 && call.arguments != 1)) {
      refuse("{} takes the name of an Input or a Measurand; make the expression a Measurand first",
             call.text);
    }
    output_.back().type = Token::Type::window;
    output_.back().number = samples;
  }

  std::string text_;
  std::string_view rest_;
  std::vector<Token> output_;
  std::vector<Pending> pending_;
};

}  // namespace

Expression::Expression(std::string_view text) : text_(text), tokens_(Parser(text).parse()) {
  for (const std::string_view name : names()) {
    used_.emplace(name);
  }
}

std::vector<std::string_view> Expression::names() const {
  std::vector<std::string_view> names;
  for (const Token& token : tokens_) {
    if (token.type == Token::Type::window ||
        (token.type == Token::Type::name && token.text != "pi")) {
      names.emplace_back(token.text);
    }
  }
  return names;
}

}  // namespace leafwise
