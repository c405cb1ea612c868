#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/number.hpp"
#include "common/text/time.hpp"

namespace leafwise::logs {

/// How a log writes its numbers and dates, as far as the cells that it has seen settle that.
class Notation {
 public:
  /// What is stated is not learnt.
  Notation(std::optional<text::DecimalMark> mark, std::optional<text::DateOrder> order);

  void see_number(std::string_view cell, bool is_wanted, char separator);
  void see_date(std::string_view cell);

  [[nodiscard]] bool knows_mark() const { return shows_point_ || shows_comma_; }
  [[nodiscard]] bool has_decimal_commas() const { return shows_comma_ && !shows_point_; }
  /// It has seen a wanted cell such as 1,234, and nothing that tells what that means.
  [[nodiscard]] bool doubts_mark() const { return saw_groupable_ && !knows_mark(); }
  /// After a search in vain: 1.234 has a decimal point.
  void presume_point() {
    saw_groupable_ = false;
    presumes_point_ = true;
  }

  enum class Verdict { number, no_number, unsettled };
  Verdict read(std::string_view cell, double& value) const;

  /// Those in which all the dates so far exist.
  [[nodiscard]] const std::vector<text::DateOrder>& orders() const { return orders_; }

 private:
  Verdict read_with_care(const std::string& cell, double& value) const;

  bool is_stated_;
  bool shows_point_;
  bool shows_comma_;
  /// A wanted cell has shown that thousands are grouped.
  bool shows_groups_ = false;
  bool saw_groupable_ = false;
  bool presumes_point_ = false;

  bool is_order_stated_;
  std::vector<text::DateOrder> orders_;
  std::string last_date_;
};

}  // namespace leafwise::logs
