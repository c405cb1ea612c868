#pragma once

// All leaves of a rig, by every name that a Correlation or an Ensemble may call them.

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "framework/gum/leaf.hpp"
#include "teds/model/model.hpp"

namespace leafwise::ncap {

/// One position of a switch: a range of a channel, or the channel that serves a role.
struct Position {
  std::size_t which;
  std::size_t value;
};

/// Where a leaf is met.
struct LeafOrigin {
  enum class Sharing { none, converter, global };

  Place place;
  Sharing sharing = Sharing::none;
  /// Further names: its label without the range, and role:term.
  std::vector<std::string> aliases;
  /// It is in use where all of these hold. None if it never is.
  std::optional<std::vector<Position>> in_use = std::vector<Position>();
};

class LeafRegistry {
 public:
  explicit LeafRegistry(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  /// A new switch with that many positions.
  std::size_t add_switch(std::size_t positions);

  /// Reports a label that is taken and may not be shared.
  LeafPtr add(Leaf leaf, const LeafOrigin& origin);

  /// Between leaves that have been added.
  void correlate(const Place& place, const Leaf& a, const Leaf& b, double r);

  /// Names that start so may be absent because of an error that has been reported.
  void excuse(std::string prefix) { excused_.push_back(std::move(prefix)); }
  /// Names that start so belong to a device that is away. What names one gets a warning.
  void excuse_absence(std::string prefix) { absent_.push_back(std::move(prefix)); }

  /// A model's Correlations and Ensembles, once all leaves are in. A name is tried after `prefix`
  /// first, so that a channel can call its own leaves by their terms.
  void relate(const teds::Model& model, const std::string& prefix);

  /// One for each label.
  [[nodiscard]] std::vector<LeafPtr> leaves() const;

  /// Reports correlations that cannot hold among leaves that can be in use together.
  void check_correlations();

 private:
  struct Entry {
    /// One for each place where it is met.
    std::vector<std::shared_ptr<Leaf>> copies;
    std::vector<std::vector<Position>> uses;
    Place place;
    LeafOrigin::Sharing sharing;
    Place correlated_at;
  };

  void share(Entry& entry, Leaf& leaf, const LeafOrigin& origin);
  void correlate(const Place& place, std::size_t a, std::size_t b, double r);
  /// Refuses an unknown name, unless it is excused.
  [[nodiscard]] std::vector<std::size_t> find(const Place& place, const std::string& name,
                                              const std::string& prefix) const;
  [[nodiscard]] std::vector<LeafPtr> find_impossible(const std::vector<std::size_t>& group) const;

  Diagnostics& diagnostics_;
  std::vector<Entry> entries_;
  std::unordered_map<std::string, std::size_t> by_label_;
  std::unordered_map<std::string, std::vector<std::size_t>> by_alias_;
  std::vector<std::size_t> switches_;
  std::vector<std::string> excused_;
  std::vector<std::string> absent_;
};

}  // namespace leafwise::ncap
