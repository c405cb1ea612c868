#pragma once

#include <string>
#include <vector>

#include "teds/convert.hpp"

namespace leafwise::teds {

/// The command line, as it was typed.
struct Arguments {
  std::vector<std::string> files;
  std::string file;
  bool json = false;
  bool strict = false;
  bool raw = false;
  std::string manufacturers;

  /// Without the manufacturers, the edition and the container, which are still text.
  ConvertOptions options;
  std::string output;
  std::string into;
  std::string edition;
  std::string container = "ted";
  bool hex = false;
};

// Each returns the exit status.
namespace command {

int validate(const Arguments& arguments);
int show(const Arguments& arguments);
int convert(const Arguments& arguments);

}  // namespace command
}  // namespace leafwise::teds
