#include "tests/fuzz/targets.hpp"

#include <sys/mman.h>

#include <cmath>

#include "common/dot16/message.hpp"
#include "common/logs/log.hpp"
#include "common/text/draft.hpp"
#include "framework/exchange/messages.hpp"
#include "leafwise/tree.hpp"
#include "teds/check.hpp"
#include "teds/convert.hpp"
#include "teds/gtc/archive.hpp"
#include "tests/fuzz/seeds.hpp"

namespace leafwise::fuzz {
namespace {

template <class Work>
bool accepts(const Work& work) {
  try {
    work();
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

void require(bool holds, const char* what) {
  if (!holds) {
    throw std::logic_error(what);
  }
}

class MemoryFile {
 public:
  explicit MemoryFile(const std::string& bytes) : file_(memfd_create("input", 0)) {
    text::write_all(file_.get(), bytes);
  }
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(file_.get()); }

 private:
  Descriptor file_;
};

bool expression(const std::string& input) {
  Tree tree;
  tree.quantity("x", 0.5, "", Size::standard(0.1));
  tree.quantity("y", 0, "", Size::limit(1));
  tree.quantity("V", 5, "V", Size::limit(0.01));
  tree.quantity("R", 100, "ohm");
  tree.quantity("T", 21, "degC", Size::standard(0.1, Distribution::normal, 3));
  tree.correlate("x", "V", 0.5);
  return accepts([&] {
    const Result result = tree.measurand("result", input).result();
    require(
        result.status != Status::good || (std::isfinite(result.value) && std::isfinite(result.u)),
        "a good result is not finite");
  });
}

bool size(const std::string& input) {
  bool is_accepted = false;
  for (const char* unit : {"V", "degC", "%"}) {
    is_accepted |= accepts([&] {
      const auto amounts =
          teds::SizePhrase::parse(input, parse_unit(unit)).resolve({10, 0, 10, 0.001});
      for (const auto& [absolute, of_reading] : amounts) {
        require(absolute >= 0 && of_reading >= 0 && std::isfinite(absolute + of_reading),
                "a size is no magnitude");
      }
    });
  }
  return accepts([&] { teds::SizePhrase::parse_ratio(input); }) || is_accepted;
}

/// As `teds show` and `teds convert` do.
bool data_sheet(const std::string& input) {
  const MemoryFile file(input);
  Diagnostics diagnostics;
  const teds::Source source = teds::read_source(file.path(), diagnostics);
  check_meaning(source, read_own(source, diagnostics), diagnostics);
  foreign_fields(source, {});
  const bool is_accepted = !diagnostics.has_errors();
  for (const char* form : {"xml", "1451.0", "1451.4"}) {
    if (Diagnostics ignored; is_accepted) {
      teds::convert(file.path(), {.to = form}, ignored);
    }
  }
  return is_accepted;
}

/// A fuzzer cannot guess a length and a checksum, so it also gets them for nothing.
bool dot0(std::string input) {
  const bool is_accepted = data_sheet(input);
  if (input.size() > 6 && input.size() < 256) {
    input.replace(0, 4, {'\0', '\0', '\0', static_cast<char>(input.size() - 4)});
    const std::uint32_t sum = ~teds::sum_of(teds::Bytes(input.begin(), input.end() - 2));
    input.replace(input.size() - 2, 2, {static_cast<char>(sum >> 8U), static_cast<char>(sum)});
    data_sheet(input);
  }
  return is_accepted;
}

bool log(const std::string& input) {
  const MemoryFile file(input);
  bool is_accepted = false;
  for (const char* column : {"v", "#2"}) {
    is_accepted |= accepts([&] {
      const logs::Log read = logs::read_log(file.path(), {column}, {is_unit});
      for (const logs::Cell& cell : read.columns.at(0).cells) {
        require(cell.kind != logs::Cell::Kind::number || std::isfinite(cell.value),
                "a reading is not finite");
      }
    });
  }
  return is_accepted;
}

bool message(const std::string& input) {
  bool is_accepted = false;
  for (const dot16::Form form : {dot16::Form::binary, dot16::Form::csv}) {
    is_accepted |= accepts([&] { encode(dot16::decode(input, form), form); });
  }
  is_accepted |= accepts([&] { exchange::read_presence(input); });
  is_accepted |= accepts([&] { exchange::read_leaves(input); });
  is_accepted |= accepts([&] { exchange::read_result(input); });
  is_accepted |= accepts([&] { teds::gtc::read(input, "y", "archive"); });
  return is_accepted;
}

}  // namespace

const std::vector<Target>& targets() {
  static const std::vector<Target> all{
      {"expression", expression, seeds::expressions},
      {"size", size, seeds::sizes},
      {"dot0", [](const std::string& input) { return dot0(input); }, seeds::dot0},
      {"dot4", data_sheet, seeds::dot4},
      {"xml", data_sheet, seeds::xml},
      {"log", log, seeds::logs},
      {"message", message, seeds::messages}};
  return all;
}

}  // namespace leafwise::fuzz
