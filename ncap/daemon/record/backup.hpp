#pragma once

#include <filesystem>

namespace leafwise::ncap {

/// Copies a record as it is at one moment, whether or not a daemon goes on writing it. The copy
/// gets its name once it is whole and on the disk. Refuses a name that is taken.
///
/// No other thread may be running, since it holds back the signals that end the program.
void back_up(const std::filesystem::path& record, const std::filesystem::path& copy);

}  // namespace leafwise::ncap
