// Plays a log back, a row for each sample.

#include <fmt/core.h>

#include <leafwise/plugin.hpp>

#include "common/logs/log.hpp"
#include "indexed_sensor.hpp"

namespace {

namespace logs = leafwise::logs;
namespace sdk = leafwise::sdk;

class Player : public sdk::Device {
 public:
  explicit Player(const sdk::DeviceConfig& config)
      : host_(config.host()), file_(config.path("file").lexically_normal()) {
    hints_.are_flags = false;
    if (config.has("decimal")) {
      hints_.decimal = logs::parse_mark(config.text("decimal"));
    }
    if (config.has("dates")) {
      hints_.dates = logs::parse_order(config.text("dates"));
    }
  }

  std::size_t add(const sdk::ChannelConfig& config) {
    Track track{.column = config.text("column", config.name()), .unit = config.unit()};
    if (config.has("columnUnit")) {
      track.stated = host_.conversion(config.text("columnUnit"), track.unit);
      track.doubt = host_.doubt(config.text("columnUnit"), track.unit);
    }
    tracks_.push_back(std::move(track));
    return tracks_.size() - 1;
  }

  void connect(std::span<const std::size_t> channels) override {
    std::vector<std::string> names;
    for (const std::size_t channel : channels) {
      tracks_[channel].position = names.size();
      names.push_back(tracks_[channel].column);
    }
    log_ = logs::read_log(
        file_, names, [&](const std::string& text) { return host_.is_unit(text); }, hints_);
    for (const std::size_t channel : channels) {
      Track& track = tracks_[channel];
      if (track.stated) {
        track.conversion = *track.stated;
      } else {
        convert_from_column(track);
      }
    }
    rows_played_ = 0;
  }

  void begin_sample() override { ++rows_played_; }

  [[nodiscard]] sdk::Reading reading(std::size_t channel) const {
    if (rows_played_ > log_.lines.size()) {
      throw std::runtime_error(
          fmt::format("{} ends after {} rows; take fewer samples, or play a longer log",
                      file_.string(), log_.lines.size()));
    }
    const Track& track = tracks_[channel];
    const logs::Column& column = log_.columns[track.position];
    const logs::Cell& cell = column.cells[rows_played_ - 1];
    sdk::Reading reading{
        .value = track.conversion(cell.value), .reason = cell.reason, .replayed = true};
    if (cell.kind != logs::Cell::Kind::number) {
      reading.status =
          cell.kind == logs::Cell::Kind::overload ? sdk::Status::overload : sdk::Status::missing;
    }
    reading.time =
        log_.times[rows_played_ - 1].value_or(leafwise::Time()).time_since_epoch().count();
    if (!track.stated && logs::may_hide_unit({column.name, column.unit})) {
      reading.warnings.push_back(
          {"unit_unknown",
           fmt::format(
               R"(the column "{}" states no known unit, and is taken to be in the channel's; give the Source columnUnit="…" to settle that)",
               column.name)});
    }
    if (!track.doubt.empty()) {
      reading.warnings.push_back(
          {"doubtful", fmt::format(R"(the column "{}": {}, in the Source's columnUnit="…")",
                                   column.name, track.doubt)});
    }
    if (!log_.open_dates.empty()) {
      reading.warnings.push_back({"dates_unsettled", log_.open_dates});
    }
    return reading;
  }

 private:
  struct Track {
    std::string column;
    std::string unit;
    std::optional<sdk::UnitConversion> stated;
    sdk::UnitConversion conversion;
    std::string doubt;
    std::size_t position = 0;
  };

  void convert_from_column(Track& track) const {
    const logs::Column& column = log_.columns[track.position];
    try {
      const bool has_unit = !column.unit.empty();
      track.conversion =
          has_unit ? host_.conversion(column.unit, track.unit) : sdk::UnitConversion();
      track.doubt = has_unit ? host_.doubt(column.unit, track.unit) : "";
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(
          fmt::format(R"({}: column "{}": {}, or state its unit with columnUnit="…")",
                      file_.string(), column.name, error.what()));
    }
  }

  sdk::Host host_;
  std::filesystem::path file_;
  logs::Hints hints_;
  std::vector<Track> tracks_;
  logs::Log log_;
  std::size_t rows_played_ = 0;
};

}  // namespace

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return sdk::plugin<leafwise::IndexedSensor<Player>, Player>(
      {.name = "replay",
       .version = PLUGIN_VERSION,
       .description = "readings from a log",
       .on_plugin = {{"file", "the log, relative to the TEDS", true},
                     {"decimal", "point or comma, where the log does not settle it"},
                     {"dates", "dmy, mdy or ymd, where the log does not settle it"}},
       .on_source = {{"column", "the column's name; by default the channel's"},
                     {"columnUnit", "the column's unit, in place of what the log says"}}});
}
