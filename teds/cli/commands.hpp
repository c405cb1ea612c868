#pragma once

#include <string>
#include <vector>

namespace leafwise::teds {

// Each returns the exit status.

int validate(const std::vector<std::string>& files, bool json, bool strict);
int show(const std::string& file, bool json);

}  // namespace leafwise::teds
