#include "ncap/output/inspection.hpp"

#include <map>

#include "common/text/json.hpp"
#include "common/text/table.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"
#include "ncap/host/log_reading.hpp"

namespace leafwise::ncap {
namespace {

using logs::ColumnSummary;
using logs::TimeColumn;

template <class Enum, std::size_t Count>
std::string word_for(Enum value, const std::array<const char*, Count>& words) {
  return words.at(static_cast<std::size_t>(value));
}

std::string role_name(ColumnSummary::Role role) {
  return word_for(role,
                  std::array{"readings", "time", "counter", "units", "settings", "text", "empty"});
}

std::string source_name(logs::UnitSource source) {
  return word_for(source, std::array{"", "heading", "name", "row", "column", "cells", "settings"});
}

std::string passed_name(logs::PassedOver::Kind kind) {
  return word_for(kind, std::array{"header", "note", "summary", "table"});
}

std::string separator_name(char separator) {
  const std::map<char, std::string> names{
      {',', "commas"}, {';', "semicolons"}, {'\t', "tabs"}, {logs::blanks, "blanks"}};
  return names.contains(separator) ? names.at(separator) : text::quote(std::string(1, separator));
}

/// By the log's own clock. Empty where it is not certain.
std::string shown_time(const TimeColumn& time, const std::optional<logs::RowTime>& at) {
  if (!at || at->earliest != at->latest) {
    return "";
  }
  if (!time.has_dates() && time.kind == TimeColumn::Kind::elapsed) {
    return text::show(in_seconds(at->latest.time_since_epoch())) + " s";
  }
  std::string shown = text::iso_time(at->latest + time.zone.value_or(std::chrono::minutes()));
  shown.resize(shown.size() - (shown.ends_with(".000Z") ? 5 : 1));
  return time.has_dates() ? shown : shown.substr(shown.find('T') + 1);
}

std::vector<std::size_t> columns_of_time(const Inspection& inspection) {
  std::vector<std::size_t> numbers;
  for (std::size_t column = 0; column < inspection.summary.columns.size(); ++column) {
    if (inspection.summary.time.uses(column)) {
      numbers.push_back(column + 1);
    }
  }
  return numbers;
}

std::string time_text(const Inspection& inspection) {
  const auto& [reader, summary] = inspection;
  const TimeColumn& time = summary.time;
  if (time.kind == TimeColumn::Kind::none) {
    return "none";
  }
  if (const auto& steps = time.steps) {
    return fmt::format("from the settings: it starts at {} s, in steps of {} s",
                       text::show(steps->start), text::show(steps->increment));
  }
  const auto numbers =
      transformed(columns_of_time(inspection), [](std::size_t n) { return std::to_string(n); });
  std::string where = fmt::format("{}column{} {}", time.is_presumed ? "presumably " : "",
                                  numbers.size() > 1 ? "s" : "", text::list(numbers));
  if (time.kind == TimeColumn::Kind::elapsed && time.seconds == 0) {
    return where + ", in no stated unit; --time-unit gives one";
  }
  if (summary.rows > 1 && summary.start && summary.end &&
      summary.start->latest == summary.end->latest) {
    return where;
  }
  if (!summary.start) {
    return where + (time.is_presumed ? "" : ", which cannot be read as times");
  }
  const std::string from = shown_time(time, summary.start);
  const std::string to = shown_time(time, summary.end);
  return from.empty() || to.empty()
             ? where + ", with the order of day and month open; --dates settles it"
             : fmt::format("{}, from {} to {}", where, from, to);
}

std::vector<std::string> passed_texts(const logs::Reader& reader) {
  const logs::Layout& layout = reader.layout();
  std::vector<std::string> texts;
  const std::size_t known =
      (layout.header_line() > 0 ? 1 : 0) + (layout.units_row().empty() ? 0 : 1);
  if (layout.head().size() > known) {
    texts.push_back(text::count(layout.head().size() - known, "line") + " above the readings");
  }
  for (const logs::PassedOver& passed : reader.passed_over()) {
    const std::string what = word_for(passed.kind, std::array{"of a repeated header", "of notes",
                                                              "of a summary", "of another table"});
    texts.push_back(fmt::format("{} {}, from line {}: {}", text::count(passed.count, "line"), what,
                                passed.lines.front(), text::quote(passed.text)));
  }
  return texts;
}

text::Row column_row(const logs::Layout& layout, std::size_t column, const ColumnSummary& summary) {
  const logs::Heading& heading = layout.heading(column);
  text::Row row{std::to_string(column + 1), heading.name, role_name(summary.role)};
  if (summary.role == ColumnSummary::Role::readings) {
    const std::string where =
        word_for(heading.source, std::array{"", "its heading", "its name", "a row of units",
                                            "a column of units", "its cells", "the settings"});
    const std::string unit = channel_unit(heading);
    const bool is_known = unit.empty() ? !heading.may_hide_unit : is_unit(unit);
    row.insert(
        row.end(),
        {is_known && unit.empty() ? "none stated" : unit + (is_known ? "" : " (not known)"), where,
         std::to_string(summary.count), text::show(summary.first), text::show(summary.last)});
  }
  row.resize(8);
  return transformed(row,
                     [](const std::string& cell) { return text::printable(text::trim(cell)); });
}

}  // namespace

std::string to_text(const Inspection& inspection) {
  const auto& [reader, summary] = inspection;
  const logs::Layout& layout = reader.layout();
  const auto& sheet = reader.hints().sheet;
  std::vector<text::Row> facts{
      {"Form", sheet ? "a workbook, sheet " + text::quote(*sheet)
                     : fmt::format("text, with {} between its cells and decimal {}",
                                   separator_name(layout.separator()),
                                   reader.notation().has_decimal_commas() ? "commas" : "points")},
      {"Header", layout.header_line() > 0 ? fmt::format("line {}", layout.header_line()) : "none"},
      {"Rows", summary.rows == 0 ? "none"
                                 : fmt::format("{}, in lines {} to {}", summary.rows,
                                               summary.first_line, summary.last_line)},
      {"Time", time_text(inspection)}};
  for (const std::string& passed : passed_texts(reader)) {
    facts.push_back({facts.size() == 4 ? "Passed over" : "", passed});
  }
  for (text::Row& fact : facts) {
    fact[1] = text::printable(fact[1]);
  }
  std::vector<text::Row> columns{
      {"#", "Name", "Holds", "Unit", "Unit from", "Numbers", "First", "Last"}};
  for (std::size_t column = 0; column < summary.columns.size(); ++column) {
    columns.push_back(column_row(layout, column, summary.columns[column]));
  }
  return fmt::format("{}\n{}\n{}", text::printable(layout.file()), text::table(facts, "ll"),
                     text::table(columns, "rllllrrr"));
}

std::string to_json(const Inspection& inspection) {
  using text::Json;
  const auto& [reader, summary] = inspection;
  const logs::Layout& layout = reader.layout();
  const auto or_null = [](const std::string& word) { return word.empty() ? Json() : Json(word); };
  const auto line_or_null = [](std::size_t line) { return line == 0 ? Json() : Json(line); };
  Json columns = Json::array();
  for (std::size_t column = 0; column < summary.columns.size(); ++column) {
    const logs::Heading& heading = layout.heading(column);
    const ColumnSummary& one = summary.columns[column];
    const bool has_readings = one.role == ColumnSummary::Role::readings;
    columns.push_back({{"column", layout.name_of(column)},
                       {"name", heading.name},
                       {"holds", role_name(one.role)},
                       {"unit", or_null(channel_unit(heading))},
                       {"unit_from", or_null(source_name(heading.source))},
                       {"numbers", has_readings ? Json(one.count) : Json()},
                       {"first", has_readings ? Json(one.first) : Json()},
                       {"last", has_readings ? Json(one.last) : Json()}});
  }
  const Json time{{"columns", columns_of_time(inspection)},
                  {"from", or_null(shown_time(summary.time, summary.start))},
                  {"to", or_null(shown_time(summary.time, summary.end))}};
  return text::dump(
      {{"file", layout.file()},
       {"sheet", or_null(reader.hints().sheet.value_or(""))},
       {"header_line", line_or_null(layout.header_line())},
       {"rows", summary.rows},
       {"first_line", line_or_null(summary.first_line)},
       {"last_line", line_or_null(summary.last_line)},
       {"time", summary.time.kind == TimeColumn::Kind::none ? Json() : time},
       {"columns", columns},
       {"passed_over", text::array_of(reader.passed_over(), [](const logs::PassedOver& passed) {
          return Json{{"kind", passed_name(passed.kind)},
                      {"lines", passed.count},
                      {"first_line", passed.lines.front()}};
        })}});
}

}  // namespace leafwise::ncap
