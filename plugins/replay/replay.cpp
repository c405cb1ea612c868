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
    for (const char* name : {"decimal", "dates", "headerLine", "sheet"}) {
      if (config.has(name)) {
        hints_.take(name, config.text(name));
      }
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
    log_ = logs::read_log(file_, names, units(), hints_);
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
    if (!track.stated && column.may_hide_unit) {
      reading.warnings.push_back(
          {"unit_unknown",
           fmt::format(
               R"(the column "{}" states no known unit that fits, and is taken to be in the channel's; give the Source columnUnit="…" to settle that)",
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
    for (const auto& [line, message] : log_.remarks) {
      reading.warnings.push_back(
          {"log_unsettled", fmt::format("{}:{}: {}", file_.string(), line, message)});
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

  [[nodiscard]] logs::Units units() const {
    const auto convert =
        [this](const std::string& from,
               const std::string& written) -> std::optional<std::pair<double, double>> {
      const std::string to = written == "C" || written == "F" ? "deg" + written : written;
      try {
        const auto [scale, offset] = host_.conversion(from, to);
        return host_.doubt(from, to).empty() ? std::optional(std::pair(scale, offset))
                                             : std::nullopt;
      } catch (const std::invalid_argument&) {
        return std::nullopt;
      }
    };
    return {[this](const std::string& text) { return host_.is_unit(text); }, convert};
  }

  void convert_from_column(Track& track) {
    logs::Column& column = log_.columns[track.position];
    const std::string unit = logs::settled_unit(column, column.unit);
    try {
      track.conversion = unit.empty() ? sdk::UnitConversion() : host_.conversion(unit, track.unit);
      track.doubt = unit.empty() ? "" : host_.doubt(unit, track.unit);
    } catch (const std::invalid_argument& error) {
      if (column.is_guess()) {
        column.may_hide_unit = true;
        return;
      }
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
                     {"dates", "dmy, mdy or ymd, where the log does not settle it"},
                     {"headerLine", "the line with the columns' names, or none"},
                     {"sheet", "of a workbook: the sheet's name or number"}},
       .on_source = {{"column", "the column's name; by default the channel's"},
                     {"columnUnit", "the column's unit, in place of what the log says"}}});
}
