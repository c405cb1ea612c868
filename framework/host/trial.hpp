#pragma once

#include <functional>
#include <string>

namespace leafwise::host {

/// In a terminate handler: what was thrown, if anything.
std::string cause_of_termination();

/// What `work` returns in a child process, or else how it threw, crashed or hung.
std::string fault_in_child(unsigned seconds, const std::function<std::string()>& work);

/// Runs a plugin's start-up code in a child process first, and refuses the plugin if that code
/// throws, crashes or hangs. An exception cannot be caught through the dynamic loader.
void try_in_child(const std::function<void()>& start);

}  // namespace leafwise::host
