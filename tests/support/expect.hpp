#pragma once

// Checks that are lighter to compile than GoogleMock's matchers.

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <stdexcept>
#include <string>
#include <vector>

namespace leafwise::test {

using Strings = std::vector<std::string>;
using Components = std::map<std::string, double>;

inline constexpr double root2 = std::numbers::sqrt2;
inline constexpr double root3 = std::numbers::sqrt3;

testing::AssertionResult has(const std::string& text, const Strings& parts);
testing::AssertionResult lacks(const std::string& text, const std::string& part);
/// To one part in 10⁹, or another relative tolerance.
testing::AssertionResult near(double got, double wanted, double tolerance = 1e-9);
/// The same labels, each near its value.
testing::AssertionResult near(const Components& got, const Components& wanted);

/// The message of the std::invalid_argument that `work` throws, or "accepted".
std::string thrown(const std::function<void()>& work);

}  // namespace leafwise::test
