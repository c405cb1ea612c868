#include "teds/own_teds.hpp"

#include <algorithm>

#include "common/text/words.hpp"
#include "teds/dot0/binary.hpp"
#include "teds/dot0/transducer.hpp"

namespace leafwise::teds {

std::vector<Transducer> describe_own(const std::vector<dot0::Teds>& all, Diagnostics& diagnostics) {
  Diagnostics found;
  std::vector<Transducer> transducers = dot0::describe(all, found);
  // Here the readings come straight from the module, so nothing else can have corrected them.
  if (std::ranges::count(found.sorted(), "not-applied", &Diagnostic::code) > 0) {
    refuse(
        "its CalKey asks for a correction that it does not give; write a Calibration TEDS to the "
        "module");
  }
  diagnostics.add(found);
  return transducers;
}

OwnTeds read_own_teds(const std::vector<Bytes>& frames, const std::vector<std::string>& channels,
                      const std::string& file, Diagnostics& diagnostics) {
  const std::string name = file + " (the device's own TEDS)";
  Bytes bytes;
  for (const Bytes& frame : frames) {
    bytes.insert(bytes.end(), frame.begin(), frame.end());
  }
  const std::size_t errors = diagnostics.error_count();
  const std::vector<dot0::Teds> all = dot0::read_binary(bytes, name, diagnostics);
  OwnTeds own;
  if (diagnostics.error_count() != errors) {
    return own;
  }
  diagnostics.attempt({name}, "bad-import", "", [&] {
    const auto count = std::ranges::count(all, dot0::channel_class, &dot0::Teds::code);
    if (count != std::ssize(channels)) {
      refuse("the plugin gave {} for {}; tell its author",
             text::count(count, "TransducerChannel TEDS"), text::count(channels.size(), "channel"));
    }
    const std::vector<Transducer> transducers = describe_own(all, diagnostics);
    for (std::size_t i = 0; i < channels.size(); ++i) {
      own.channels[channels[i]] = transducers[i];
    }
  });
  return own;
}

void set_own_source(const Transducer& transducer, const std::string& uuid, Element& channel) {
  if (!uuid.empty() &&
      !text::equal_ignoring_case(text::replace_all(uuid, "-", ""), transducer.uuid)) {
    refuse("the module's UUID is {}, but Meta states {}; check the address", transducer.uuid,
           text::quote(uuid));
  }
  Element& source =
      channel.child("Source") != nullptr ? *channel.child("Source") : channel.add("Source");
  if (source.find("unit") != nullptr || channel.child("Conversion") != nullptr) {
    refuse(
        "the module says what its readings are, so remove the Source unit or the Conversion; to "
        "convert its value, make it the Input of another channel");
  }
  const std::string unit = transducer.raw_unit.value_or(transducer.unit.value_or(""));
  source.set("unit", unit.empty() ? "1" : unit);
}

void reduce_to_role(Element& channel) {
  std::erase_if(channel.attributes, [](const Attribute& attribute) {
    return attribute.name != "name" && attribute.name != "role" && attribute.name != "priority";
  });
  std::erase_if(channel.children, [](const Element& child) {
    return child.name != "Source" && child.name != "Input";
  });
}

}  // namespace leafwise::teds
