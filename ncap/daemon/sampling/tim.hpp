#pragma once

// A device as the services of IEEE 1451.0 see it: a TIM, whose channels count from 1.

#include <stdexcept>
#include <string>

#include "ncap/daemon/sampling/published_sample.hpp"
#include "teds/dot0/teds.hpp"

namespace leafwise::ncap {

/// As in the edition of 2007.
enum class ErrorCode {
  none = 0,
  unknown_destination = 2,
  time_out = 3,
  network_failure = 4,
  unknown_message = 11,
  illegal_mode = 13,
  teds_error = 16
};

class ServiceError : public std::runtime_error {
 public:
  ServiceError(ErrorCode error_code, const std::string& message)
      : std::runtime_error(message), code(error_code) {}

  ErrorCode code;
};

struct TransducerData {
  /// In its SI unit.
  std::string value;
  Time time;
};

/// The device, with a UUID unless it has one. That differs between hosts, whatever their files say.
teds::Device as_tim_of(const std::string& host, teds::Device device);
/// A channel whose plugin adds leaves states no uncertainty there, as its terms give too little.
teds::Device as_tim_of(const std::string& host, const DeviceVersion& version);

// Both throw a ServiceError.

/// A reply has no field for a status, so only a good value goes out.
TransducerData read_data(const PublishedSample& sample, const Configuration::Device& tim,
                         unsigned channel);
/// Channel 0 is the TIM itself.
teds::dot0::Teds teds_of(const teds::Device& tim, unsigned channel, unsigned type,
                         teds::dot0::Edition edition);

}  // namespace leafwise::ncap
