#pragma once

#include <map>
#include <string>
#include <vector>

#include "tests/support/fake_device.hpp"

namespace leafwise::test {

/// A SCPI meter. A line gets its replies in turn, and then the last again. Unless they are given,
/// it is a 34401A with an empty error queue, and silent about all else.
inline Responder meter(std::map<std::string, std::vector<Reply>> script) {
  script.try_emplace("*IDN?", std::vector<Reply>{{"HEWLETT-PACKARD,34401A,0,11-5-2\r\n"}});
  script.try_emplace("SYST:ERR?", std::vector<Reply>{{"+0,\"No error\"\r\n"}});
  return by_line([script](const std::string& line) mutable {
    std::vector<Reply>& replies = script[line];
    Reply reply = replies.empty() ? Reply() : replies.front();
    if (replies.size() > 1) {
      replies.erase(replies.begin());
    }
    return reply;
  });
}

}  // namespace leafwise::test
