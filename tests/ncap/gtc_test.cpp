#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

using Json = nlohmann::json;

std::string archive_of(const Files& files) {
  const Folder folder(files);
  const Output output = run_ncap({"run", folder.path(), "--gtc", folder / "out.json"});
  EXPECT_EQ(output.status, 0) << output.err;
  return folder.read("out.json");
}

std::string imported(const std::string& name, const std::string& file, const std::string& tag,
                     const std::string& unit = "") {
  return fmt::format(R"(<Import name="{}" file="{}" tag="{}" unit="{}"/>)", name, file, tag, unit);
}

std::string measurand_of(const std::string& expression) {
  return fmt::format(R"(<Measurand name="y" expression="{}"/>)", expression);
}

/// GUM H.2, with the result X beside R.
const Files& impedance() {
  static const Files files{{"rig.xml", rig(R"x(<Observations>
      <Series name="V">5.007 4.994 5.005 4.990 4.999</Series>
      <Series name="I">19.663e-3 19.639e-3 19.640e-3 19.685e-3 19.678e-3</Series>
      <Series name="phi">1.0456 1.0438 1.0468 1.0428 1.0433</Series></Observations>
      <Measurand name="R" expression="V / I * cos(phi)"/><Measurand name="X" expression="V / I * sin(phi)"/>)x")}};
  return files;
}

TEST(Gtc, AnArchiveHasWhatGtcNeedsAndGivesTheGumsFigures) {
  const std::string text = archive_of(impedance());
  EXPECT_TRUE(has(text, {R"("version": "https://measurement.govt.nz/gtc/json_1.5.0")"}));
  const Json archive = Json::parse(text);
  EXPECT_EQ(archive.size(), 7);
  const Json& r = archive["tagged_real"]["R"];
  const Strings index = r["d_components"]["index"];
  EXPECT_TRUE(std::ranges::is_sorted(
      index, {}, [](const std::string& uid) { return std::pair(uid.size(), uid); }));
  double variance = 0;
  for (std::size_t i = 0; i < index.size(); ++i) {
    const Json& leaf = archive["leaf_nodes"].at(index[i]);
    EXPECT_EQ(leaf["df"], 4);
    EXPECT_EQ(leaf["ensemble"].size(), 3);
    for (std::size_t j = 0; j < index.size(); ++j) {
      variance += r["d_components"]["value"][i].get<double>() *
                  r["d_components"]["value"][j].get<double>() *
                  leaf["correlation"].at(index[j]).get<double>();
    }
  }
  EXPECT_TRUE(near(std::sqrt(variance), 0.0710714073969954));
  EXPECT_TRUE(
      near(archive["intermediate_uids"].at(r["uid"].get<std::string>())[1], 0.0710714073969954));

  // Its magnitude is Z of the GUM's table H.3, from two archives.
  const Measured z =
      measure({{"a.json", text},
               {"b.json", archive_of(impedance())},
               {"rig.xml", rig(imported("R", "a.json", "R") + imported("X", "b.json", "X") +
                               measurand_of("hypot(R, X)"))}})
          .at("y");
  EXPECT_NEAR(z.value, 254.260, 5e-4);
  EXPECT_NEAR(z.u, 0.236, 5e-4);
  EXPECT_TRUE(near(z.dof, 4));
}

TEST(Gtc, ALeafIsItselfAgainUnlessItWasOfOneReading) {
  Files files = volts(sim(
      channel(R"(value="2")", R"(<Accuracy><Offset limit="3"/><Total limit="0.6"/></Accuracy>)")));
  files["old.json"] = archive_of(files);
  const std::string inputs =
      R"(<Input name="V" role="v" unit="V"/>)" + imported("old", "old.json", "y", "V");
  files["rig.xml"] = rig(inputs + measurand_of("V - old"));
  const Measured difference = measure(files).at("y");
  EXPECT_TRUE(near(difference.u, 0.6 * root2 / root3));
  EXPECT_TRUE(near(difference.worst_case, 1.2));
  files["rig.xml"] = rig(inputs + measurand_of("V + old"));
  EXPECT_EQ(measure(files).at("y").codes, Strings{"correlation_unknown"});
  files["dmm.xml"] =
      text::replace_all(files["dmm.xml"], "<Plugin", R"(<Meta serial="new"/><Plugin)");
  files["rig.xml"] = rig(inputs + measurand_of("V - old"));
  EXPECT_TRUE(near(measure(files).at("y").u, std::sqrt(2 * (9 + 0.36) / 3)));
}

TEST(Gtc, ACorrelationHoldsBetweenArchivesThatEachHaveOneOfItsLeaves) {
  const auto only = [](const char* name) {
    return archive_of(
        {{"rig.xml",
          rig(R"(<Quantity name="a" value="1" limit="1"/><Quantity name="b" value="1" standard="1"/>)"
              R"(<Correlation between="a" and="b" r="0.5"/>)" +
              measurand_of(name))}});
  };
  const Files files{{"a.json", only("a")},
                    {"b.json", only("b")},
                    {"rig.xml", rig(imported("p", "a.json", "y") + imported("q", "b.json", "y") +
                                    measurand_of("p + q"))}};
  EXPECT_TRUE(near(measure(files).at("y").u, std::sqrt((1.0 / 3) + 1 + (1 / root3))));
}

TEST(Gtc, SaysWhatAnArchiveCannotHold) {
  const Folder folder(Files{
      {"rig.xml",
       rig(R"(<Quantity name="a" value="1" standard="1" dof="5"/><Quantity name="b" value="0" standard="1"/>)"
           R"(<Correlation between="a" and="b" r="0.5"/><Measurand name="bad" expression="a / b"/>)" +
           measurand_of("a + b"))}});
  EXPECT_TRUE(has(run_ncap({"run", folder.path(), "--gtc", folder / "out.json"}).err,
                  {"bad is left out, as it is invalid", "one ensemble with their smallest dof, 5",
                   "warning dof_approximate"}));
  EXPECT_FALSE(Json::parse(folder.read("out.json"))["tagged_real"].contains("bad"));
}

TEST(Gtc, RefusesWhatIsNoSoundRealNumber) {
  const Json sound = Json::parse(archive_of(impedance()));
  const auto errors = [](const std::string& archive, const char* tag = "R") {
    return refusal(
        {{"a.json", archive}, {"rig.xml", rig(imported("R", "a.json", tag) + measurand_of("R"))}});
  };
  const auto with = [&](const std::string& pointer, const Json& value) {
    Json changed = sound;
    changed[Json::json_pointer(pointer)] = value;
    return changed.dump();
  };
  const std::string leaf = "/leaf_nodes/" + sound["leaf_nodes"].begin().key();
  EXPECT_EQ(errors(text::replace_all(with("/intermediate_uids/x", {"NaN\\", 0, 12345}), "12345]",
                                     "NaN]")),
            "");
  EXPECT_TRUE(has(errors(with("/tagged_complex/Z", Json::object()), "Z"),
                  {"rig.xml:1: error:", "\"Z\" is a complex number"}));
  EXPECT_TRUE(has(errors(sound.dump(), "r"), {"\"R\""}));
  EXPECT_TRUE(has(errors(sound.dump().substr(0, 500)), {"no sound archive"}));
  EXPECT_TRUE(has(errors(with("/version", "json_1.3.5")), {"not 1.5.0"}));
  EXPECT_TRUE(has(errors(with(leaf + "/df", 0)), {"impossible df"}));
  EXPECT_TRUE(has(errors(with("/leaf_nodes", Json::object())), {"lacks the leaf"}));
  EXPECT_TRUE(
      has(errors(with("/tagged_real/R/d_components/value", {1})), {"1 components for 3 leaves"}));
}

TEST(Gtc, ReadsWhatGtcWroteAndHandsItsLeavesBackAsTheyWere) {
  if (!std::filesystem::exists(sample_data() / "gtc")) {
    GTEST_SKIP() << lacking(sample_data());
  }
  for (const std::string name :
       {"minimal", "h1-end-gauge", "h2-ensemble", "complex-and-correlated"}) {
    const std::string archive = text::read_file(sample_data() / "gtc" / (name + ".json"));
    const Json expected =
        Json::parse(text::read_file(sample_data() / "gtc" / (name + ".expected.json")));
    for (const auto& [tag, wanted] : expected["results"].items()) {
      SCOPED_TRACE(fmt::format("{} {}", name, tag));
      const Files files{{"a.json", archive},
                        {"rig.xml", rig(imported("x", "a.json", tag) + measurand_of("x"))}};
      if (wanted["value"].is_array()) {
        EXPECT_TRUE(has(refusal(files), {"complex number"}));
        continue;
      }
      const Measured got = measure(files).at("y");
      EXPECT_EQ(got.value, wanted["value"]);
      EXPECT_TRUE(near(got.u, wanted["u"], 1e-12));
      EXPECT_TRUE(wanted["dof"].is_null() ? std::isinf(got.dof)
                                          : near(got.dof, wanted["dof"], 1e-12));
      const Json original = Json::parse(archive);
      for (const Json again = Json::parse(archive_of(files));
           const auto& [uid, leaf] : again["leaf_nodes"].items()) {
        for (const char* key : {"label", "u", "df", "independent"}) {
          EXPECT_EQ(leaf[key], original["leaf_nodes"].at(uid)[key]);
        }
      }
    }
  }
}

TEST(Gtc, AChannelsQuantityWithOtherFiguresIsAnotherLeaf) {
  const auto meter = [](const std::string& gain) {
    return sim(channel(R"(value="1")", R"(<Quantity name="g" standard="0.1" value=")" + gain +
                                           R"("/><Conversion expression="g * raw"/>)"));
  };
  const Folder folder(volts(meter("1")));
  ASSERT_EQ(run_ncap({"run", folder.path(), "--gtc", folder / "then.json"}).status, 0);
  folder.write(
      "rig.xml",
      rig(R"(<Input name="V" role="v" unit="V"/><Import name="y" file="then.json" unit="V"/>
                                 <Measurand name="change" expression="V - y" unit="V"/>)"));
  EXPECT_EQ(measure_folder(folder.path()).at("change").u, 0);
  folder.write("dmm.xml", meter("1.01"));
  EXPECT_TRUE(near(measure_folder(folder.path()).at("change").u, 0.1 * root2));
}

}  // namespace
}  // namespace leafwise::test
