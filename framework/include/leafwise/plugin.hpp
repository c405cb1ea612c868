#pragma once

// Writing a plugin in C++. This is all of one:
//
//     #include <leafwise/plugin.hpp>
//     namespace sdk = leafwise::sdk;
//
//     class Thermometer : public sdk::Sensor {
//      public:
//       explicit Thermometer(const sdk::ChannelConfig& config) : heat_(config.number("heat")) {
//         add_leaf({.label = "selfheating", .persistence = sdk::Persistence::same});
//       }
//       sdk::Reading read() override { return {.value = 21.5}; }
//       double uncertainty(std::string_view label, const sdk::OperatingPoint&) const override {
//         return label == "selfheating" ? heat_ : 0;
//       }
//
//      private:
//       double heat_;
//     };
//
//     extern "C" const leafwise_plugin* leafwise_plugin_entry() {
//       return sdk::plugin<Thermometer>({.name = "thermometer", .version = "1.0",
//                                        .on_source = {{"heat", "self-heating in K", true}}});
//     }
//
// Report a fault by throwing a std::exception whose message reads "cause; remedy".

#include "leafwise/sdk/adapter.hpp"  // IWYU pragma: export
#include "leafwise/sdk/channel.hpp"  // IWYU pragma: export
#include "leafwise/sdk/config.hpp"   // IWYU pragma: export
#include "leafwise/sdk/module.hpp"   // IWYU pragma: export
