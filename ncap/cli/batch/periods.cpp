#include "ncap/cli/batch/periods.hpp"

#include "framework/hash.hpp"
#include "framework/measure/result.hpp"

namespace leafwise::ncap {

Periods::Periods(const Assembly& assembly, const Table& table, const logs::TimeColumn& time,
                 Time::duration length)
    : assembly_(assembly),
      table_(table),
      time_(time),
      length_(length),
      sums_(assembly.outputs.size()) {}

void Periods::begin_row(const std::optional<logs::RowTime>& time, std::size_t line,
                        std::string& output, Tally& tally) {
  takes_row_ = time.has_value();
  if (!time) {
    return;
  }
  const Time local = time->latest + time_.zone.value_or(std::chrono::minutes());
  const Time start = local - (((local.time_since_epoch() % length_) + length_) % length_);
  if (start_ && start < *start_) {
    tally.count({Tally::Kind::Of::time, 0, 1}, line, [] {
      return "the time goes back to an earlier period, which gets a line of its own; sort the log";
    });
  }
  if (start != start_) {
    finish(output);
    start_ = start;
  }
}

void Periods::add(std::size_t result, const Answer& answer) {
  if (takes_row_ && answer.figures.status != Status::missing) {
    // An overload counts, and spoils the mean: leaving peaks out would bias it.
    RunningSums& rows = sums_[result].rows;
    rows.add(answer.figures.value, answer.figures.status, answer.components, answer.parts,
             mix(rows.stamps()));
    sums_[result].warnings |= answer.figures.warnings;
  }
}

std::string Periods::name_of(Time start) const {
  if (!time_.has_dates() && time_.kind == logs::TimeColumn::Kind::elapsed) {
    const std::chrono::duration<double> elapsed = start.time_since_epoch();
    return fmt::format("{:.15g}", elapsed.count() / time_.seconds);
  }
  // Without its Z, and without milliseconds unless they matter.
  std::string name = text::iso_time(start);
  name.resize(name.size() - (length_ % std::chrono::seconds(1) == Time::duration() ? 5 : 1));
  if (time_.kind == logs::TimeColumn::Kind::time_of_day) {
    return name.substr(name.find('T') + 1);
  }
  const auto minutes = time_.zone.value_or(std::chrono::minutes()).count();
  if (minutes == 0) {
    return name + (time_.zone ? "Z" : "");
  }
  return fmt::format("{}{}{:02}:{:02}", name, minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                     std::abs(minutes) % 60);
}

bool Periods::finish(std::string& output) {
  if (!start_) {
    return false;
  }
  output += name_of(*start_) + ',';
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    const Window period{.name = assembly_.outputs[i].measurand->name, .samples = 0};
    const Estimate mean = sums_[i].rows.mean(period, {Occasion::Kind::period}, "").estimate;
    Figures figures = figures_of(mean);
    figures.warnings |= sums_[i].warnings;
    table_.add_result(output, i, {figures, mean.components});
    Table::add_count(output, static_cast<std::size_t>(sums_[i].rows.moments().count()));
    sums_[i] = {};
  }
  Table::end_line(output);
  start_.reset();
  return true;
}

}  // namespace leafwise::ncap
