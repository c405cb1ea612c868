#include "framework/gum/identity.hpp"

#include "tests/support/expect.hpp"
#include "tests/support/property.hpp"

namespace leafwise::test {
namespace {

TEST(Identity, HasItsFieldsAgainAfterItWasText) {
  const Identity lasting({"hall", "A|7", "0123456789abcdef-00000000000000ff"}, "dmm/v@10/total");
  const Identity copy =
      lasting.in({Occasion::Kind::reading, "ab:7"}).in({Occasion::Kind::mean, "3:ff~1"});
  EXPECT_EQ(copy.text(),
            "hall|A|7|0123456789abcdef-00000000000000ff|dmm/v@10/total@@ab:7#mean3:ff~1");
  const Identity read = Identity::parse(copy.text());
  EXPECT_EQ(read, copy);
  EXPECT_EQ(read.owner().host, "hall");
  EXPECT_EQ(read.owner().device, "A|7");
  EXPECT_EQ(read.owner().calibration, lasting.owner().calibration);
  EXPECT_EQ(read.term(), "dmm/v@10/total");
  EXPECT_EQ(read.before(Occasion::Kind::reading), lasting);
  EXPECT_TRUE(read.before(Occasion::Kind::mean).has(Occasion::Kind::reading));
  EXPECT_FALSE(read.has(Occasion::Kind::first));
  EXPECT_TRUE(Identity::parse("|lab/reference").is_global());
}

TEST(Identity, TakesNoPartOfANameForAnOccasion) {
  const Identity odd(Owner{"hall"}, "probe#mean@@2");
  EXPECT_EQ(odd.in({Occasion::Kind::mean, "3:f"}).before(Occasion::Kind::mean), odd);
}

TEST(Identity, GivesAnyTextBack) {
  const Strings pieces{"|", "@@", "@", "#mean", "#first:", "#period", "0123456789abcdef", "-", "x"};
  check_property(2000, [&] {
    std::string text;
    for (int left = pick(0, 9); left > 0; --left) {
      text += pieces[static_cast<std::size_t>(pick(0, static_cast<int>(pieces.size()) - 1))];
    }
    const Identity identity = Identity::parse(text);
    RC_ASSERT(identity.text() == text);
    RC_ASSERT(text.starts_with(identity.before(Occasion::Kind::reading).text()));
  });
}

}  // namespace
}  // namespace leafwise::test
