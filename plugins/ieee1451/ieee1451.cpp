// One TIM of any maker's NCAP, over IEEE 1451.1.6. The TEDS that it serves describe its channels.

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "dot0/octets.hpp"
#include "fault.hpp"
#include "ieee1451/application.hpp"
#include "indexed_sensor.hpp"

namespace leafwise::ieee1451 {
namespace {

using dot0::TedsClass;
using dot16::Message;
using dot16::Service;

constexpr unsigned immediate = 5;
/// A clock that says less has never been set.
constexpr std::chrono::seconds year_2000{946'684'800};

class Tim : public sdk::DescribedDevice {
 public:
  explicit Tim(const sdk::DeviceConfig& config)
      : application_(config), wanted_(config.text("tim", "")) {}

  std::size_t add(const sdk::ChannelConfig& config) {
    channels_.push_back(
        {static_cast<unsigned>(config.integer("channel", 1, 0x7FFF, 0)), config.name()});
    return channels_.size() - 1;
  }

  void connect(std::span<const std::size_t> channels) override {
    connected_.assign(channels.begin(), channels.end());
  }

  /// Nothing tells of an exchanged sensor, so its TEDS is read with each sample.
  void begin_sample() override {
    if (!std::exchange(is_known_, false)) {
      discover();
    }
    Teds all{meta_};
    for (const std::size_t index : connected_) {
      Channel& channel = channels_[index];
      const std::string teds = channel_teds(channel.number);
      const bool is_another = std::exchange(channel.teds, teds) != teds;
      channel.has_calibration = channel.has_calibration && !is_another;
      all.emplace_back(teds.begin(), teds.end());
      // Some NCAPs say nothing at all about a TEDS that they lack, so it is asked for only once.
      const bool is_first = !std::exchange(channel.is_asked, true) || is_another;
      const std::string calibration = is_first || channel.has_calibration
                                          ? read_teds(channel.number, TedsClass::calibration)
                                          : "";
      if (!calibration.empty()) {
        all.emplace_back(calibration.begin(), calibration.end());
        channel.has_calibration = true;
      } else if (channel.has_calibration) {
        fail(
            "the NCAP no longer gives the Calibration TEDS of channel {}; check it, or restart if "
            "that was removed",
            channel.number);
      }
      channel.sample = require({.service = Service::read_sample,
                                .ncap = ncap_,
                                .tim = tim_,
                                .channel = channel.number,
                                .sampling_mode = immediate});
    }
    set_teds(std::move(all));
    is_known_ = true;
  }

  sdk::Reading reading(std::size_t index) {
    const Message& sample = channels_[index].sample;
    const auto value = text::try_number(text::trim(sample.value), text::DecimalMark::point);
    sdk::Reading reading{.value = value.value_or(no_value), .dropped = application_.dropped()};
    if (sample.error != 0 || !value) {
      reading.status = Status::missing;
      reading.reason =
          sample.error != 0
              ? fmt::format("the NCAP reports the error {}; check its sensor", sample.error)
              : fmt::format("the NCAP's sample {} is no number", text::quote(sample.value));
    } else if (sample.time > year_2000) {
      reading.time = sample.time / std::chrono::microseconds(1);
      reading.held = std::exchange(channels_[index].last_time, reading.time) == reading.time;
    }
    return reading;
  }

 private:
  struct Channel {
    /// 0 for a channel that is found by its name.
    unsigned stated_number;
    std::string name;
    unsigned number = 0;
    std::string teds;
    bool is_asked = false;
    bool has_calibration = false;
    Message sample;
    std::int64_t last_time = 0;
  };

  Message require(const Message& command) {
    auto reply = application_.ask(command);
    if (!reply) {
      fail("no NCAP answers on {}; check the topic, and that it runs",
           text::quote(application_.topic()));
    }
    return std::move(*reply);
  }

  /// Empty where there is none.
  std::string read_teds(unsigned channel, TedsClass which) {
    const auto reply = application_.ask({.service = Service::read_teds,
                                         .ncap = ncap_,
                                         .tim = tim_,
                                         .channel = channel,
                                         .access_code = static_cast<unsigned>(which)});
    return reply && reply->error == 0 ? reply->teds : "";
  }

  std::string channel_teds(unsigned number) {
    const auto frame = dot0::Frame::of(read_teds(number, TedsClass::channel), TedsClass::channel);
    if (!frame) {
      fail("the NCAP gives no sound TEDS for channel {}; check that it is still there", number);
    }
    if (frame->asks_for_correction()) {
      fail(
          "channel {} asks for a correction, and nothing says whether its NCAP has applied it; "
          "read it with the plugin mqtt, and describe it in its file",
          number);
    }
    return frame->octets();
  }

  void discover() {
    ncap_ = require({.service = Service::ncap_discovery}).ncap;
    const Message tims = require({.service = Service::tim_discovery, .ncap = ncap_});
    std::vector<std::string> fitting;
    for (std::size_t i = 0; i < tims.tims.size(); ++i) {
      if (wanted_.empty() || tims.texts[i] == wanted_ ||
          tims.tims[i] == dot16::parse_uuid(wanted_)) {
        fitting.push_back(tims.tims[i]);
      }
    }
    if (fitting.size() != 1) {
      fail(
          R"(the NCAP has {} that would do (its TIMs are {}); choose one with tim="…", by its name or UUID)",
          text::count(fitting.size(), "TIM"),
          tims.tims.empty() ? "none" : text::list(transformed(tims.texts, text::quote)));
    }
    tim_ = fitting.front();
    const Message present =
        require({.service = Service::channel_discovery, .ncap = ncap_, .tim = tim_});
    for (const std::size_t index : connected_) {
      channels_[index].number = find(channels_[index], present);
      channels_[index].is_asked = false;
    }
    // Implementations differ on the channel for which to ask.
    std::string meta = read_teds(0, TedsClass::meta);
    meta = meta.empty() ? read_teds(1, TedsClass::meta) : meta;
    if (meta.empty()) {
      fail("the NCAP gives no Meta-TEDS for that TIM; check the NCAP");
    }
    meta_.assign(meta.begin(), meta.end());
  }

  /// An NCAP may answer for a channel that it lacks with another's TEDS.
  static unsigned find(const Channel& channel, const Message& present) {
    std::vector<std::string> all;
    for (std::size_t i = 0; i < present.channels.size(); ++i) {
      if (channel.stated_number != 0 ? present.channels[i] == channel.stated_number
                                     : present.texts[i] == channel.name) {
        return present.channels[i];
      }
      all.push_back(fmt::format("{} {}", present.channels[i], text::quote(present.texts[i])));
    }
    fail(R"(the TIM has no channel for {} (it has {}); choose one with <Source channel="N"/>)",
         text::quote(channel.name), all.empty() ? "none" : text::list(all));
  }

  Application application_;
  std::string wanted_;
  std::vector<Channel> channels_;
  std::vector<std::size_t> connected_;
  /// False at first, and after any fault.
  bool is_known_ = false;
  std::string ncap_;
  std::string tim_;
  std::vector<std::uint8_t> meta_;
};

}  // namespace
}  // namespace leafwise::ieee1451

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  using namespace leafwise;
  return sdk::plugin<IndexedSensor<ieee1451::Tim>, ieee1451::Tim>(
      {.name = "ieee1451",
       .version = PLUGIN_VERSION,
       .description = "a TIM of another NCAP, with its own TEDS, over IEEE 1451.1.6",
       .on_plugin = broker::with_broker_settings(
           {{"topic", "the NCAP's location and name, which follow _1451.1.6/D0/", true},
            {"replyTopic", "the same for its replies, where that is another"},
            {"tim", "its name or UUID, unless the NCAP has only one"},
            {"timeout", "for each reply; 2 s by default"}}),
       .on_source = {
           {"channel", "its number, from 1; by default it is found by the Channel's name"}}});
}
