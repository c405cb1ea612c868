#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace leafwise::test {

/// Checks a RapidCheck property from a fixed seed, so that a failure comes again.
template <class Property>
void check_property(int cases, const Property& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 1451;
  parameters.maxSuccess = cases;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

/// From `low` to `high`, both included, however small RapidCheck's size is.
inline int pick(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

inline double pick_real(double low, double high) {
  return low + ((high - low) * pick(0, 9973) / 9973);
}

}  // namespace leafwise::test
