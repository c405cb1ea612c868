#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "ncap/daemon/sampling/configuration.hpp"

namespace leafwise::ncap {

/// Decides which of the changed files go into use. Files that are sound on their own may still not
/// fit together; then those that cause the errors stay as they were, and hold up no others.
class Selector {
 public:
  /// `waiting` has, by file, every device whose file is there. Gives the errors
  /// of the changes that were left out.
  Diagnostics select(Selection wanted,
                     const std::map<std::string, std::shared_ptr<const teds::Device>>& waiting);

  /// Null until a rig has been sound.
  [[nodiscard]] const std::shared_ptr<const Configuration>& configuration() const {
    return accepted_;
  }

 private:
  /// A device whose file was removed. The rig may go on naming its leaves, until another device
  /// comes for one of its roles or the rig is changed.
  struct Departed {
    std::vector<std::string> label_starts;
    std::set<std::string> roles;
  };

  [[nodiscard]] const Selection& present() const;
  [[nodiscard]] std::vector<std::string> changed_devices(const Selection& wanted) const;
  void take_back(const std::string& file, Selection& wanted) const;
  [[nodiscard]] std::map<std::string, Departed> departed_under(const Selection& wanted) const;
  /// Accepts it, unless there are errors.
  Diagnostics attempt(const Selection& wanted);
  /// Takes back the changed files that the errors name. False if there is none.
  bool take_back_causes(const Diagnostics& errors, bool only_newcomers, Selection& wanted,
                        Diagnostics& left_out) const;
  Diagnostics select_one_by_one(const Selection& wanted);

  std::shared_ptr<const Configuration> accepted_;
  std::map<std::string, Departed> departed_;
  std::map<std::string, std::shared_ptr<const teds::Device>> waiting_;
};

}  // namespace leafwise::ncap
