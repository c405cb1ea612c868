#include "ncap/daemon/record/reader.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>

#include "common/text/json.hpp"
#include "common/text/words.hpp"
#include "ncap/daemon/record/schema.hpp"

namespace leafwise::ncap {
namespace {

using text::Json;

constexpr std::size_t most_outlines_kept = 20'000;
constexpr std::int64_t all_samples = std::numeric_limits<std::int64_t>::max();
/// A period with more is not worth narrowing down, where only its latest samples are wanted.
constexpr std::int64_t samples_in_a_long_period = 50'000;

/// Conditions are made of numbers only, never of a user's text.
std::string within(const Period& period) {
  return fmt::format("sample.time BETWEEN {} AND {}", to_column(period.from.value_or(Time::min())),
                     to_column(period.to.value_or(Time::max())));
}

Status status_from(std::int64_t column) {
  return static_cast<Status>(
      std::clamp<std::int64_t>(column, 0, static_cast<int>(Status::invalid)));
}

std::map<std::string, PastReading> channels_of(const PastConfiguration& configuration) {
  std::map<std::string, PastReading> channels;
  for (const std::string& description : configuration.devices) {
    const Json device = Json::parse(description);
    for (const Json& channel : device.at("channels")) {
      const auto name =
          device.at("name").get<std::string>() + "/" + channel.at("name").get<std::string>();
      channels[name] = {.name = name,
                        .unit = channel.at("raw_unit"),
                        .labels = channel.at("leaves").get<std::vector<std::string>>()};
    }
  }
  return channels;
}

}  // namespace

sqlite::Database open_to_read(const sqlite::Location& location) {
  if (std::error_code ignored; location && !std::filesystem::is_regular_file(*location, ignored)) {
    refuse("there is no such file; name a record that ncap serve --record has written");
  }
  sqlite::Database database(location, sqlite::Database::Mode::read);
  database.execute("BEGIN");
  if (!has_schema(database)) {
    refuse("the file is empty; name a record that ncap serve --record has written");
  }
  return database;
}

RecordReader::RecordReader(const sqlite::Location& location) : database_(open_to_read(location)) {}

std::string RecordReader::name_filter(const Names& names, const char* table) const {
  std::vector<std::string> ids;
  for (const std::string& name : names) {
    const std::int64_t id =
        database_.prepare("SELECT id FROM name WHERE text = ?").with(name).run();
    if (id == 0) {
      Names known;
      for (sqlite::Statement all = database_.prepare("SELECT text FROM name"); all.next();) {
        known.push_back(all.text(0));
      }
      refuse(
          "the record has nothing named {}, and holds only results and the channels that they use; "
          "{}",
          text::quote(name), text::suggest(name, known));
    }
    ids.push_back(std::to_string(id));
  }
  return ids.empty() ? "1" : fmt::format("{}.name IN ({})", table, text::join(ids, ","));
}

std::string RecordReader::within_by_id(const Period& period, std::int64_t most) const {
  // The + keeps SQLite from the index of times, after which it would have to sort.
  std::string condition = "+" + within(period);
  if (!period.from && !period.to) {
    return condition;
  }
  sqlite::Statement ids =
      database_.prepare("SELECT count(*), min(id), max(id) FROM (SELECT id FROM sample WHERE " +
                        within(period) + " LIMIT ?)");
  if (ids.with(most).next() && ids.integer(0) < most) {
    condition += fmt::format(" AND sample.id BETWEEN {} AND {}", ids.integer(1), ids.integer(2));
  }
  return condition;
}

std::string RecordReader::latest_first(const Period& period, const std::string& filter) const {
  // Here the order of writing would prefer a sample from a later start with the clock at 1970.
  if (period.to && !period.ends_now &&
      to_column(*period.to) <= database_.prepare("SELECT max(time) FROM sample").run()) {
    return fmt::format("{} AND {} ORDER BY sample.time DESC, sample.id DESC", within(period),
                       filter);
  }
  return fmt::format("{} AND {} ORDER BY sample.id DESC",
                     within_by_id(period, samples_in_a_long_period), filter);
}

void RecordReader::visit_results(const std::string& condition, const ResultVisitor& visit) {
  sqlite::Statement rows = database_.prepare(
      "SELECT sample.time, name.text, status, value, u, dof, k, probability, expanded, worst_case, "
      "decision, conformance, capability, outline, figures, remarks.json "
      "FROM sample CROSS JOIN result ON result.sample = sample.id "
      "CROSS JOIN name ON name.id = result.name "
      "LEFT JOIN detail AS remarks ON remarks.id = result.remarks WHERE " +
      condition);
  sqlite::Statement details = database_.prepare("SELECT json FROM detail WHERE id = ?");
  for (bool goes_on = true; goes_on && rows.next();) {
    auto [reason, warnings, relayed, blocked_by] = read_remarks(rows.text(15));
    Outcome outcome{nullptr,
                    {.status = status_from(rows.integer(2)),
                     .reason = std::move(reason),
                     .value = rows.number(3),
                     .u = rows.number(4),
                     .dof = rows.number(5),
                     .k = rows.number(6),
                     .probability = rows.number(7),
                     .expanded = rows.number(8),
                     .worst_case = rows.number(9),
                     .warnings = std::move(warnings)}};
    if (!std::isnan(rows.number(10))) {
      outcome.conformity = {rows.number(11), rows.number(12),
                            static_cast<Decision>(std::clamp<std::int64_t>(rows.integer(10), 0, 2)),
                            std::move(blocked_by)};
    }
    if (outlines_.size() > most_outlines_kept) {
      outlines_.clear();
    }
    auto& outline = outlines_[{rows.integer(13), rows.text(1)}];
    if (!outline) {
      details.with(rows.integer(13)).next();
      outline = std::make_shared<const ResultOutline>(rows.text(1), details.text(0));
    }
    outline_ = outline;
    outline->fill(rows.numbers(14), outcome);
    goes_on = visit(time_from_column(rows.integer(0)), outcome);
  }
}

void RecordReader::results(const Names& names, const Period& period, Order order,
                           const ResultVisitor& visit) {
  const std::string filter = name_filter(names, "result");
  visit_results(order == Order::latest_first
                    ? latest_first(period, filter) + ", result.name DESC"
                    : fmt::format("{} AND {} ORDER BY sample.id, result.name",
                                  within_by_id(period, all_samples), filter),
                visit);
}

void RecordReader::visit_readings(const std::string& condition, const ReadingVisitor& visit) {
  sqlite::Statement rows = database_.prepare(
      "SELECT sample.time, configuration, name.text, reading.time, status, value, range, held, "
      "components, remarks.json FROM sample CROSS JOIN reading ON reading.sample = sample.id "
      "CROSS JOIN name ON name.id = reading.name "
      "LEFT JOIN detail AS remarks ON remarks.id = reading.remarks WHERE " +
      condition + " ORDER BY sample.id, reading.name");
  std::map<std::string, PastReading> channels;
  for (std::int64_t in_use = 0; rows.next();) {
    if (std::exchange(in_use, rows.integer(1)) != rows.integer(1)) {
      channels = channels_of(configuration(in_use));
    }
    auto [reason, warnings, relayed, blocked_by] = read_remarks(rows.text(9));
    PastReading past = channels[rows.text(2)];
    past.labels.insert(past.labels.end(), relayed.begin(), relayed.end());
    past.sample = time_from_column(rows.integer(0));
    past.reading = {.value = rows.number(5),
                    .status = status_from(rows.integer(4)),
                    .reason = std::move(reason),
                    .range = rows.number(6),
                    .held = rows.integer(7) != 0,
                    .components = rows.numbers(8),
                    .warnings = std::move(warnings)};
    if (!std::isnan(rows.number(3))) {
      past.reading.time = time_from_column(rows.integer(3));
    }
    visit(past);
  }
}

void RecordReader::readings(const Names& names, const Period& period, const ReadingVisitor& visit) {
  visit_readings(within_by_id(period, all_samples) + " AND " + name_filter(names, "reading"),
                 visit);
}

PastConfiguration RecordReader::configuration(std::int64_t id) const {
  sqlite::Statement rig = database_.prepare(
      "SELECT time, json FROM configuration JOIN description ON description.id = rig "
      "WHERE configuration.id = ?");
  rig.with(id).next();
  PastConfiguration past{time_from_column(rig.integer(0)), rig.text(1)};
  sqlite::Statement devices = database_.prepare(
      "SELECT json FROM device JOIN description ON description.id = device.description "
      "WHERE configuration = ? ORDER BY position");
  for (devices.with(id); devices.next();) {
    past.devices.push_back(devices.text(0));
  }
  return past;
}

std::vector<PastConfiguration> RecordReader::configurations(const Period& period) {
  std::vector<PastConfiguration> all;
  for (sqlite::Statement ids =
           database_.prepare("SELECT DISTINCT configuration FROM sample WHERE " + within(period) +
                             " ORDER BY configuration");
       ids.next();) {
    all.push_back(configuration(ids.integer(0)));
  }
  return all;
}

std::optional<Explanation> RecordReader::explain(const Names& names, const Period& period) {
  const std::string filter = name_filter(names, "result");
  sqlite::Statement last = database_.prepare(
      "SELECT sample.id, sample.time, configuration FROM sample CROSS JOIN result "
      "ON result.sample = sample.id WHERE " +
      latest_first(period, filter));
  if (!last.next()) {
    return std::nullopt;
  }
  Explanation explanation{.configuration = configuration(last.integer(2))};
  explanation.report = {Json::parse(explanation.configuration.rig).at("name"),
                        time_from_column(last.integer(1))};
  const std::string this_sample = fmt::format("sample.id = {}", last.integer(0));
  visit_results(this_sample + " AND " + filter, [&](Time, const Outcome& outcome) {
    explanation.report.outcomes.push_back(outcome);
    explanation.outlines.push_back(outline_);
    return true;
  });
  visit_readings(this_sample,
                 [&](const PastReading& past) { explanation.readings.push_back(past); });
  return explanation;
}

}  // namespace leafwise::ncap
