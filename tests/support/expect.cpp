#include "tests/support/expect.hpp"

#include <algorithm>

namespace leafwise::test {

using testing::AssertionFailure;
using testing::AssertionResult;
using testing::AssertionSuccess;

AssertionResult has(const std::string& text, const Strings& parts) {
  for (const std::string& part : parts) {
    if (text.find(part) == std::string::npos) {
      return AssertionFailure() << "no \"" << part << "\" in:\n" << text;
    }
  }
  return AssertionSuccess();
}

AssertionResult lacks(const std::string& text, const std::string& part) {
  return has(text, {part}) ? AssertionFailure() << '"' << part << "\" is in:\n"
                                                << text
                           : AssertionSuccess();
}

AssertionResult near(double got, double wanted, double tolerance) {
  return got == wanted || std::abs(got - wanted) <= tolerance * std::abs(wanted)
             ? AssertionSuccess()
             : AssertionFailure() << got << " is not " << wanted;
}

AssertionResult near(const Components& got, const Components& wanted) {
  const bool agree = std::ranges::equal(got, wanted, [](const auto& a, const auto& b) {
    return a.first == b.first && near(a.second, b.second);
  });
  return agree ? AssertionSuccess()
               : AssertionFailure()
                     << testing::PrintToString(got) << " is not " << testing::PrintToString(wanted);
}

std::string thrown(const std::function<void()>& work) {
  try {
    work();
    return "accepted";
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
}

}  // namespace leafwise::test
