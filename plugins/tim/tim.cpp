// An IEEE 1451.0 transducer interface module, which describes itself.

#include <bit>
#include <leafwise/plugin.hpp>
#include <map>

#include "common/text/file.hpp"
#include "common/text/refusal.hpp"
#include "fault.hpp"
#include "indexed_sensor.hpp"
#include "tim/client.hpp"

namespace leafwise::tim {
namespace {

// Types of tuples.
constexpr unsigned tc_name = 5;
constexpr unsigned max_chan = 13;
constexpr unsigned sample = 18;
constexpr unsigned dat_model = 40;
constexpr unsigned mod_length = 41;
constexpr unsigned sig_bits = 42;
constexpr unsigned lin_only = 20;
constexpr unsigned xdcr_blk = 21;
constexpr unsigned chan_num = 41;

void check_correction(const std::optional<Frame>& calibration, int channel) {
  if (!calibration) {
    fail(
        "channel {} asks for a correction, and the module gives no Calibration TEDS; check that it "
        "has one",
        channel);
  }
  for (const unsigned method : {lin_only, xdcr_blk}) {
    if (const auto source = big_endian(calibration->field(method, chan_num));
        source != 0 && std::cmp_not_equal(source, channel)) {
      fail(
          "the correction of channel {} takes the raw value of channel {}, which is not supported; "
          "correct ChanNum in its Calibration TEDS",
          channel, source);
    }
  }
}

double decode(const Frame& channel, const std::string& octets) {
  const std::string_view model = channel.field(sample, dat_model);
  const std::size_t width = big_endian(channel.field(sample, mod_length));
  if (octets.size() != width) {
    fail(
        "the module sends {} octets, and its TEDS says {} for one sample; set it to single samples",
        octets.size(), width);
  }
  const std::uint64_t bits = big_endian(octets);
  if (model == "\1" && width == sizeof(float)) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  }
  if (model == "\2" && width == sizeof(double)) {
    return std::bit_cast<double>(bits);
  }
  if (model.empty() || big_endian(model) != 0 || width == 0 || width > sizeof(bits)) {
    fail("its samples are no unsigned integers or floats (DatModel {}); use another plugin",
         shown(model));
  }
  if (const std::uint64_t significant = big_endian(channel.field(sample, sig_bits));
      significant > 0 && significant < 64 && bits >> significant != 0) {
    fail("the sample {} has more than the {} bits that its TEDS states; check the module", bits,
         significant);
  }
  return static_cast<double>(bits);
}

class Module : public sdk::DescribedDevice {
 public:
  explicit Module(const sdk::DeviceConfig& config)
      : link_(transport::read_endpoint(config, "")),
        copy_(config.has("save") ? config.path("save") : "") {}

  std::size_t add(const sdk::ChannelConfig& config) {
    channels_.push_back({config.integer("channel", 1, 0x7FFF, 0), config.name()});
    return channels_.size() - 1;
  }

  void connect(std::span<const std::size_t> channels) override {
    connected_.assign(channels.begin(), channels.end());
  }

  void begin_sample() override {
    link_.take_turn([&](bool is_resumed) {
      // A reply does not say what it answers. But a late one cannot pass for a run of sound TEDS.
      if (!is_resumed || has_changed()) {
        meet();
      }
      for (const std::size_t index : connected_) {
        channels_[index].sample = client_.read_sample(channels_[index].number);
      }
    });
  }

  [[nodiscard]] sdk::Reading reading(std::size_t index) const {
    const Channel& channel = channels_[index];
    if (!channel.sample || !channel.teds) {
      fail("the module reports a failure of channel {}; check its sensor", channel.number);
    }
    return {.value = decode(*channel.teds, *channel.sample)};
  }

 private:
  struct Channel {
    /// 0 for a channel that is found by its name.
    int stated_number;
    std::string name;
    int number = 0;
    std::optional<Frame> teds;
    std::optional<std::string> sample;
  };

  int find(const std::string& name, const Frame& meta) {
    std::string present;
    for (int number = 1; std::cmp_less_equal(number, big_endian(meta.field(max_chan))); ++number) {
      const auto teds = client_.read_teds(number, TedsClass::name);
      const std::string_view own = teds ? teds->field(tc_name) : "";
      if (own == name) {
        return number;
      }
      present += fmt::format("{}{} {}", present.empty() ? "" : ", ", number, shown(own));
    }
    fail(R"(the module has no channel named {} (it has {}); choose one with <Source channel="N"/>)",
         shown(name), present);
  }

  /// The module was exchanged, or calibrated again.
  bool has_changed() {
    return std::ranges::any_of(fingerprints_, [&](const auto& known) {
      return client_.query_teds(known.first.first, known.first.second) != known.second;
    });
  }

  void meet() {
    Teds all;
    fingerprints_.clear();
    const auto take = [&](int number, TedsClass which) {
      if (which != TedsClass::name) {
        fingerprints_[{number, which}] = client_.query_teds(number, which);
      }
      auto frame = client_.read_teds(number, which);
      if (frame) {
        all.emplace_back(frame->octets().begin(), frame->octets().end());
      }
      return frame;
    };
    const auto meta = take(0, TedsClass::meta);
    if (!meta) {
      fail("the module has no Meta-TEDS; check the address");
    }

    for (const std::size_t index : connected_) {
      Channel& channel = channels_[index];
      channel.number =
          channel.stated_number > 0 ? channel.stated_number : find(channel.name, *meta);
      channel.teds = take(channel.number, TedsClass::channel);
      if (!channel.teds) {
        fail("the module has no TEDS for channel {}; choose one from 1 to {}", channel.number,
             big_endian(meta->field(max_chan)));
      }
      const auto calibration = take(channel.number, TedsClass::calibration);
      if (channel.teds->asks_for_correction()) {
        check_correction(calibration, channel.number);
      }
      take(channel.number, TedsClass::name);
      client_.start(channel.number);
    }
    save(all);
    set_teds(std::move(all));
  }

  void save(const Teds& all) const {
    if (copy_.empty() || std::filesystem::exists(copy_)) {
      return;
    }
    std::string bytes;
    for (const auto& teds : all) {
      bytes.append(teds.begin(), teds.end());
    }
    about("save=" + shown(copy_.string()), [&] { text::write_file(copy_, bytes); });
  }

  transport::Link link_;
  Client client_{link_};
  std::filesystem::path copy_;
  std::vector<Channel> channels_;
  std::vector<std::size_t> connected_;
  std::map<std::pair<int, TedsClass>, std::string> fingerprints_;
};

}  // namespace
}  // namespace leafwise::tim

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  using namespace leafwise;
  return sdk::plugin<IndexedSensor<tim::Module>, tim::Module>(
      {.name = "tim",
       .version = PLUGIN_VERSION,
       .description = "an IEEE 1451.0 module with its own TEDS, on TCP or a serial port",
       .on_plugin = transport::with_endpoint_settings(
           {{"handshake", "of a serial port: none (the default) or rtscts"},
            {"save", "a file for a copy of the module's TEDS, unless it exists"}}),
       .on_source = {
           {"channel", "its number, from 1; by default it is found by the Channel's name"}}});
}
