#include "ncap/cli/kit/new_rig.hpp"

#include <algorithm>
#include <set>

#include "common/logs/reader.hpp"
#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "framework/expression/parser.hpp"
#include "framework/units/unit.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t rows_to_try = 200;

struct NewInput {
  std::string name;
  std::string role;
  std::string unit;
  /// In the log, if there is one.
  std::string column;
};

struct NewResult {
  std::string name;
  std::string expression;
  std::string unit;
};

struct Sketch {
  std::vector<NewInput> inputs;
  std::vector<NewResult> results;
};

/// Something that an expression can call it, and that nothing else has.
std::string name_for(const std::string& heading, std::set<std::string>& taken) {
  std::string spaced = heading;
  std::ranges::replace_if(
      spaced, [](char c) { return !text::is_letter(c) && !text::is_digit(c); }, ' ');
  std::string name = text::join(text::words(spaced), "_");
  if (name.empty() || text::is_digit(name.front())) {
    name.insert(0, "ch");
  }
  while (!taken.insert(name).second) {
    name += '_';
  }
  return name;
}

Sketch from_equations(const std::vector<std::string>& equations) {
  Sketch sketch;
  std::set<std::string> taken;
  for (const std::string& equation : equations) {
    const std::size_t equals = equation.find('=');
    const std::string name(equals == std::string::npos ? "y"
                                                       : text::trim(equation.substr(0, equals)));
    if (name_for(name, taken) != name) {
      refuse("{} cannot name a result, or does twice; write each as P = V^2 / R",
             text::quote(name));
    }
    sketch.results.push_back({name, std::string(text::trim(equation.substr(equals + 1)))});
  }
  for (const NewResult& result : sketch.results) {
    const Expression expression(result.expression);
    for (const std::string_view name : expression.names()) {
      if (taken.emplace(name).second) {
        sketch.inputs.push_back({std::string(name), std::string(name)});
      }
    }
  }
  return sketch;
}

void take_column(const logs::Layout& layout, std::size_t column, NewInput& input) {
  const std::string& cell = layout.header()[column];
  const std::string& unit = layout.heading(column).unit;
  const bool is_unique = !cell.empty() && std::ranges::count(layout.header(), cell) == 1;
  input.column = is_unique ? cell : fmt::format("#{}", column + 1);
  input.unit = with_degrees(unit);
}

/// Those that hold numbers, but for the time and for the counters and alarms that loggers add.
std::vector<std::size_t> columns_of_readings(logs::Reader& reader) {
  reader.select({}, false);
  const logs::TimeColumn& time = reader.time_column();
  const logs::Layout& layout = reader.layout();
  logs::Chunk chunk;
  reader.next(chunk, rows_to_try);
  std::set<std::size_t> columns;
  logs::RecordReader rows(chunk.text, layout.separator());
  for (logs::Record row; rows.next(row);) {
    for (std::size_t i = 0; i < layout.header().size(); ++i) {
      if (double value = 0;
          chunk.notation.read(row.cell(i), value) != logs::Notation::Verdict::no_number) {
        columns.insert(i);
      }
    }
  }
  const std::set<std::string> counters{"#", "RECORD", "Record #", "Scan", "Sweep #", "X_Value"};
  std::erase_if(columns, [&](std::size_t i) {
    const std::string& cell = layout.header()[i];
    return (time.kind != logs::TimeColumn::Kind::none && i == time.column) ||
           counters.contains(cell) || cell.starts_with("Alarm ");
  });
  return {columns.begin(), columns.end()};
}

void take_log(const fs::path& log, Sketch& sketch, Diagnostics& diagnostics) {
  const logs::Wanted wanted =
      transformed(sketch.inputs, [](const NewInput& input) { return std::vector{input.name}; });
  logs::Reader reader(log, wanted, is_unit, {});
  const logs::Layout& layout = reader.layout();
  for (NewInput& input : sketch.inputs) {
    const bool may_be_constant = layout.header_line() > 0 && !layout.find(input.name);
    try {
      take_column(layout, layout.locate(input.name), input);
    } catch (const Refusal& refusal) {
      refuse("{}{}", refusal.what(),
             may_be_constant ? "; write a constant with its unit, as 100[ohm], and make it a "
                               "Quantity afterwards"
                             : "");
    }
  }
  if (!sketch.results.empty()) {
    return;
  }
  std::set<std::string> taken{"pi"};
  for (const std::size_t column : columns_of_readings(reader)) {
    const std::string name = name_for(layout.heading(column).name, taken);
    NewInput input{name_for(name + "_in", taken), name};
    take_column(layout, column, input);
    if (is_unit(input.unit)) {
      sketch.results.push_back({name, input.name, input.unit});
      sketch.inputs.push_back(std::move(input));
    } else {
      diagnostics.warning({log, static_cast<int>(layout.header_line())},
                          fmt::format("the column {} is left out, as {} is not a known unit",
                                      text::quote(input.column), text::quote(input.unit)));
    }
  }
  if (sketch.results.empty()) {
    refuse("{}: no column holds readings; check the file, or give --expression", log.string());
  }
}

void take_units(const std::map<std::string, std::string>& units, Sketch& sketch) {
  for (const auto& [name, unit] : units) {
    parse_unit(unit);
    const auto input = std::ranges::find(sketch.inputs, name, &NewInput::role);
    const auto result = std::ranges::find(sketch.results, name, &NewResult::name);
    if (input == sketch.inputs.end() && result == sketch.results.end()) {
      refuse("--unit {}: no input or result has that name; check it against the expressions", name);
    }
    if (input != sketch.inputs.end()) {
      input->unit = unit;
    }
    if (result != sketch.results.end()) {
      result->unit = unit;
    }
  }
}

std::string attribute(const char* name, const std::string& value) {
  return value.empty() ? "" : fmt::format(R"( {}="{}")", name, text::escape(value));
}

std::string rig_text(const std::string& name, const Sketch& sketch) {
  std::string xml = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<!-- What to measure. Each Input takes the channel that offers its role, from the files beside this.
     A constant is a Quantity in its place:
     <Quantity name="R" value="VALUE" unit="ohm" expanded="FROM ITS CERTIFICATE" k="2"/> -->
<Rig version="1"{}>
)",
                                attribute("name", name));
  for (const NewInput& input : sketch.inputs) {
    xml += fmt::format("  <Input{}{}{}/>\n", attribute("name", input.name),
                       attribute("role", input.role), attribute("unit", input.unit));
  }
  xml +=
      "  <!-- A result without a unit is in the SI's. lower and upper add tolerance limits. -->\n";
  for (const NewResult& result : sketch.results) {
    xml += fmt::format("  <Measurand{}{}{}/>\n", attribute("name", result.name),
                       attribute("unit", result.unit), attribute("expression", result.expression));
  }
  return xml + "</Rig>\n";
}

std::string device_text(const Sketch& sketch, const std::string& log) {
  std::string xml = R"(<?xml version="1.0" encoding="UTF-8"?>
<!-- What takes the readings. Give each instrument a file like this of its own.

     Each TODO needs the accuracy from the data sheet or certificate, as it is written there:
     a percentage "of reading", plus one "of range", or a figure with its unit. Until then the
     results warn no_uncertainty, and their u is too small. Channels of one converter share its
     errors: give them one named Accuracy with an Offset and a Gain.

     A TODO is a comment, and counts only once the marks around it are taken away. -->
<TEDS version="1">
  <Meta name="device" manufacturer="" model="" serial=""/>
)";
  xml += log.empty() ? "  <!-- A Plugin would read the device; `ncap plugin list` shows them. -->\n"
                     : fmt::format("  <Plugin name=\"replay\"{}/>\n", attribute("file", log));
  for (const NewInput& input : sketch.inputs) {
    xml += fmt::format("  <Channel{}{}{}>\n", attribute("name", input.role),
                       attribute("role", input.role), attribute("unit", input.unit));
    xml += input.column.empty()
               ? ""
               : fmt::format("    <Source{}/>\n", attribute("column", input.column));
    xml += input.unit.empty()
               ? "    <!-- TODO: give this channel and its Input a unit, if they have one. -->\n"
               : "";
    xml +=
        input.unit == "g"
            ? "    <!-- TODO: g is a gram. For an acceleration write gn, here and in rig.xml. -->\n"
            : "";
    xml += "    <!-- TODO: <Accuracy><Total limit=\"X % of reading + Y\"/></Accuracy> -->\n";
    xml += "  </Channel>\n";
  }
  return xml + "</TEDS>\n";
}

}  // namespace

std::vector<std::string> make_rig(const RigRequest& request, Diagnostics& diagnostics) {
  Sketch sketch = from_equations(request.equations);
  if (request.log) {
    take_log(*request.log, sketch, diagnostics);
  }
  take_units(request.units, sketch);
  for (NewResult& result : sketch.results) {
    const auto input = std::ranges::find(sketch.inputs, result.expression, &NewInput::name);
    result.unit = result.unit.empty() && input != sketch.inputs.end() ? input->unit : result.unit;
  }
  for (const char* file : {"rig.xml", "device.xml"}) {
    if (fs::exists(request.folder / file)) {
      refuse("{} exists already; choose another folder", (request.folder / file).string());
    }
  }
  std::error_code error;
  if (fs::create_directories(request.folder, error); error) {
    refuse("cannot make {} ({}); choose another place", request.folder.string(), error.message());
  }
  const std::string log = request.log ? fs::relative(*request.log, request.folder).string() : "";
  text::write_file(request.folder / "rig.xml",
                   rig_text(fs::canonical(request.folder).filename(), sketch));
  if (!sketch.inputs.empty()) {
    text::write_file(request.folder / "device.xml", device_text(sketch, log));
  }
  return transformed(sketch.inputs, &NewInput::role);
}

}  // namespace leafwise::ncap
