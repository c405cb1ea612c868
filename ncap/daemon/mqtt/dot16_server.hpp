#pragma once

#include <map>
#include <memory>
#include <string>

#include "common/dot16/message.hpp"
#include "common/mqtt/client.hpp"
#include "ncap/daemon/sampling/published_sample.hpp"

namespace leafwise::ncap {

/// The NCAP's side of IEEE 1451.1.6. It replies in the form and the dialect in which it is asked.
class Dot16Server {
 public:
  Dot16Server(const std::string& location, const std::string& name);

  /// On a new connection, where all is announced again.
  void begin(mqtt::Link& link);
  /// Announces the TIMs that have come and gone.
  void follow(mqtt::Link& link, const std::shared_ptr<const Configuration>& configuration);
  void announce(mqtt::Link& link) const;
  void depart(mqtt::Link& link) const;

  /// False if the message is malformed.
  bool answer(mqtt::Link& link, const mqtt::Message& message, const PublishedSample& sample) const;

 private:
  void tell(mqtt::Link& link, dot16::Message message) const;
  void fill(dot16::Message& reply, const PublishedSample& sample) const;

  std::string name_;
  std::string place_;
  std::string id_;
  std::shared_ptr<const Configuration> announced_;
  /// Their names, by their UUIDs.
  std::map<std::string, std::string> tims_;
};

}  // namespace leafwise::ncap
