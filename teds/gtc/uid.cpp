#include "teds/gtc/uid.hpp"

#include <algorithm>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"

namespace leafwise::teds::gtc {
namespace {

/// The context of one of our leaves is this, and then three digits for each byte of its identity.
constexpr std::string_view signature = "14510000000000000000000000000000000001451";
/// Python reads no longer integer.
constexpr std::size_t most_digits = 4300;
/// A leaf that GTC made is global. Its term is this, and then its uid.
constexpr std::string_view foreign = "gtc|";

double u_of(Distribution distribution) {
  return distribution == Distribution::normal ? 1 : 1 / half_width_factor(distribution);
}

/// "left:" for a leaf of that host, and nothing for a global one.
std::string host_mark(const Identity& identity) {
  return identity.owner().host.empty() ? "" : identity.owner().host + ":";
}

bool is_foreign(const Identity& identity) {
  return identity.is_global() && identity.term().starts_with(foreign);
}

}  // namespace

Uid Uid::parse(const std::string& text) {
  const auto number = [&](std::size_t begin, std::size_t end) {
    const std::string_view digits = text::trim(std::string_view(text).substr(begin, end - begin));
    if (digits.empty() || !std::ranges::all_of(digits, text::is_digit) ||
        digits.size() > most_digits) {
      refuse("{} is no uid of a leaf; write the archive again with GTC 1.5", text::quote(text));
    }
    return std::string(digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1)));
  };
  const std::size_t comma = text.find(',');
  if (!text.starts_with('(') || !text.ends_with(')') || comma == std::string::npos) {
    number(0, 0);
  }
  return {number(1, comma), number(comma + 1, text.size() - 1)};
}

std::strong_ordering Uid::operator<=>(const Uid& other) const {
  const auto key = [](const Uid& uid) {
    return std::tuple(uid.context.size(), std::string_view(uid.context), uid.number.size(),
                      std::string_view(uid.number));
  };
  return key(*this) <=> key(other);
}

Identity identity_of(const Uid& uid) {
  if (!uid.context.starts_with(signature) || (uid.context.size() - signature.size()) % 3 != 0 ||
      uid.number != "1") {
    return Identity::global(std::string(foreign) + uid.text());
  }
  std::string identity;
  for (std::size_t i = signature.size(); i < uid.context.size(); i += 3) {
    identity += static_cast<char>(std::stoi(uid.context.substr(i, 3)));
  }
  return Identity::parse(identity);
}

Uid uid_of(const Identity& identity) {
  if (is_foreign(identity)) {
    return Uid::parse(identity.term().substr(foreign.size()));
  }
  Uid uid{std::string(signature), "1"};
  for (const char byte : identity.text()) {
    uid.context += fmt::format("{:03}", static_cast<unsigned char>(byte));
  }
  if (uid.context.size() > most_digits) {
    refuse("the names in {} are beyond the limit of a uid; shorten them",
           text::quote(identity.text()));
  }
  return uid;
}

Leaf leaf_of(const Node& node, const std::string& source) {
  const std::string label = node.label.value_or(node.uid.text());
  Leaf leaf{.identity = identity_of(node.uid)};
  if (is_foreign(leaf.identity)) {
    leaf.label = source + ":" + label;
    leaf.archived = fmt::format("{} {:d}{}", node.u, node.is_independent.value_or(true),
                                node.label ? " " + label : "");
    return leaf;
  }
  leaf.label = host_mark(leaf.identity) + label;
  for (const auto one :
       {Distribution::rectangular, Distribution::triangular, Distribution::arcsine}) {
    leaf.distribution = node.u == u_of(one) ? one : leaf.distribution;
  }
  // It is from a reading that is past, and nobody knows how that moves with others.
  if (leaf.identity.has(Occasion::Kind::reading)) {
    leaf.copy_of = leaf.identity.before(Occasion::Kind::reading);
  }
  return leaf;
}

Node node_of(const Leaf& leaf) {
  Node node{uid_of(leaf.identity)};
  const std::string& facts = leaf.archived;
  if (const std::size_t space = facts.find(' '); space != std::string::npos) {
    node.u = text::number(facts.substr(0, space));
    node.is_independent = facts[space + 1] == '1';
    node.label = facts.size() > space + 2 ? std::optional(facts.substr(space + 3)) : std::nullopt;
    return node;
  }
  const std::string mark = host_mark(leaf.identity);
  node.label = leaf.label.substr(leaf.label.starts_with(mark) ? mark.size() : 0);
  node.u = u_of(leaf.distribution);
  return node;
}

}  // namespace leafwise::teds::gtc
