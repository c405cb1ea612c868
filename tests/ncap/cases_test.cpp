// Runs every rig under tests/cases through `ncap`. Its expected.json holds figures from closed
// forms or from the GUM Tree Calculator 1.5.1. There, a number must agree to one part in 10⁹,
// {"near", "within"} gives an absolute tolerance, and a dotted key is a path into the result.
// A warning in "or_warns" excuses a result's figures. A case with a "log" goes through `batch`, and
// one with "init" through `init` first.

#include <nlohmann/json.hpp>
#include <set>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

namespace leafwise::test {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

bool agrees(const Json& got, const Json& wanted) {
  if (wanted.is_object()) {
    return got.is_number() &&
           std::abs(got.get<double>() - wanted["near"].get<double>()) <= wanted["within"];
  }
  return wanted.is_number() ? got.is_number() && near(got.get<double>(), wanted.get<double>())
                            : got == wanted;
}

void expect_components(const Json& result, const Json& wanted) {
  Components difference = wanted;
  double largest = 0;
  for (const auto& [label, component] : difference) {
    largest = std::max(largest, std::abs(component));
  }
  for (const Json& row : result["budget"]) {
    difference[row["label"]] -= row["component"].get<double>();
  }
  for (const auto& [label, rest] : difference) {
    EXPECT_LE(std::abs(rest), 1e-9 * largest) << label;
  }
}

void expect_result(const Json& result, Json wanted) {
  for (const Json& warning : result["warnings"]) {
    if (std::ranges::count(wanted.value("or_warns", Json::array()), warning["code"]) > 0) {
      return;
    }
  }
  wanted.erase("or_warns");
  wanted.emplace("status", "good");
  for (const auto& [key, value] : wanted.items()) {
    if (key == "components") {
      expect_components(result, value);
    } else if (key == "warnings") {
      std::set<std::string> codes;
      for (const Json& warning : result["warnings"]) {
        codes.insert(warning["code"].get<std::string>());
      }
      EXPECT_EQ(codes, value.get<std::set<std::string>>());
    } else {
      const Json& got = result.at(Json::json_pointer("/" + text::replace_all(key, ".", "/")));
      EXPECT_TRUE(agrees(got, value)) << key << " is " << got << ", not " << value;
    }
  }
}

void expect_report(const Json& report, const Json& expected) {
  Json by_name;
  for (const Json& result : report["results"]) {
    by_name[result["name"].get<std::string>()] = result;
  }
  for (const Json& pair : report["correlations"]) {
    by_name[pair["between"].get<std::string>() + "," + pair["and"].get<std::string>()] = pair["r"];
  }
  for (const auto& [name, wanted] : expected["results"].items()) {
    SCOPED_TRACE(name);
    expect_result(by_name.at(name), wanted);
  }
  const Json correlations = expected.value("correlations", Json::object());
  for (const auto& [pair, r] : correlations.items()) {
    EXPECT_TRUE(agrees(by_name[pair], r)) << pair;
  }
}

void expect_rows(const fs::path& folder, const Json& expected) {
  Words words = expected.value("args", Words());
  words.insert(words.begin(), {"batch", folder, folder / expected["log"].get<std::string>()});
  const Output output = run_ncap(words);
  const auto rows = rows_of(output.out);
  ASSERT_EQ(rows.size(), expected["row_count"]) << output.err;
  for (const auto& [row, cells] : expected["rows"].items()) {
    for (const auto& [column, value] : cells.items()) {
      EXPECT_TRUE(agrees(rows.at(std::stoul(row)).number(column), value)) << row << " " << column;
    }
  }
}

/// Some result of the new rig has the values of each column, in one of its units.
void expect_columns(const fs::path& log, const Json& expected) {
  const Folder rig;
  ASSERT_EQ(run_ncap({"init", rig.path(), "--log", log}).status, 0);
  const auto rows = rows_of(run_ncap({"batch", rig.path(), log}).out);
  ASSERT_EQ(rows.size(), expected["row_count"]);
  const Json results = Json::parse(run_ncap({"run", rig.path(), "--json"}).out)["results"];
  for (const Json& column : expected["columns"]) {
    const auto is_it = [&](const Json& result) {
      const std::string unit = text::replace_all(result["unit"], "°", "deg");
      const auto values =
          transformed(rows, [&](const CsvRow& row) { return Json(row.number(result["name"])); });
      return std::ranges::count(column.value("units", Strings{unit}), unit) > 0 &&
             std::ranges::equal(values, column["values"], agrees);
    };
    EXPECT_TRUE(std::ranges::any_of(results, is_it)) << column;
  }
}

std::set<fs::path> all_cases() {
  std::set<fs::path> cases;
  for (const auto& entry : fs::recursive_directory_iterator(source_dir() / "tests/cases")) {
    if (entry.path().filename() == "expected.json") {
      cases.insert(entry.path().parent_path());
    }
  }
  return cases;
}

class Case : public testing::TestWithParam<fs::path> {};

TEST_P(Case, GivesWhatIsExpected) {
  const Json expected = Json::parse(text::read_file(GetParam() / "expected.json"));
  if (expected.contains("log")) {
    expect_rows(GetParam(), expected);
    return;
  }
  if (expected.contains("init")) {
    expect_columns(GetParam() / expected["init"].get<std::string>(), expected);
    return;
  }
  Words words = expected.value("args", Words());
  words.insert(words.begin(), {"run", GetParam(), "--json"});
  const Output output = run_ncap(words);
  ASSERT_EQ(output.status, expected.value("exit", 0)) << output.err;
  if (expected.contains("message_has")) {
    EXPECT_TRUE(
        has(text::replace_all(output.err, GetParam().string(), ""), expected["message_has"]));
  } else {
    expect_report(Json::parse(output.out), expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Rigs, Case, testing::ValuesIn(all_cases()), [](const auto& one) {
  return text::replace_all(text::replace_all(one.param.filename(), "-", "_"), ".", "_");
});

}  // namespace
}  // namespace leafwise::test
