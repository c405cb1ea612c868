#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace leafwise::teds {

/// The command line, as it was typed.
struct Arguments {
  std::vector<std::string> files;
  std::string file;
  bool json = false;
  bool strict = false;
  bool raw = false;
  std::string manufacturers;

  std::string to;
  std::string output;
  std::string into;
  std::string accuracy;
  std::string role;
  std::string channel;
  std::string edition;
  std::string container = "ted";
  bool hex = false;
  std::optional<std::size_t> table;
  std::optional<std::size_t> indicated;
  std::optional<std::size_t> reference;
};

// Each returns the exit status.
namespace command {

int validate(const Arguments& arguments);
int show(const Arguments& arguments);
int convert(const Arguments& arguments);

}  // namespace command
}  // namespace leafwise::teds
