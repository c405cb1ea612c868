#pragma once

#include <functional>

namespace leafwise::host {

/// Runs a plugin's start-up code in a child process first, and refuses the plugin if that code
/// throws, crashes or hangs. An exception cannot be caught through the dynamic loader.
void try_in_child(const std::function<void()>& start);

}  // namespace leafwise::host
