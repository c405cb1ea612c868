#include "ncap/cli/kit/new_rig.hpp"

#include <algorithm>
#include <set>

#include "common/logs/summary.hpp"
#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "framework/expression/parser.hpp"
#include "framework/units/unit.hpp"
#include "ncap/host/log_reading.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;

struct NewInput {
  std::string name;
  std::string role;
  std::string unit;
  /// In the log, if there is one.
  std::string column;
  /// The log has a unit for it that is not known.
  bool overrules_log = false;
};

struct NewResult {
  std::string name;
  std::string expression;
  std::string unit;
};

struct Sketch {
  std::vector<NewInput> inputs;
  std::vector<NewResult> results;
  /// How its log was read.
  logs::Hints hints;
};

/// Beyond ASCII, some characters are operators, such as ² and ×.
bool is_plain_name(const std::string& name) {
  try {
    return Expression(name).uses(name);
  } catch (const Refusal&) {
    return false;
  }
}

/// Something that an expression can call it, and that nothing else has.
std::string name_for(const std::string& heading, std::set<std::string>& taken) {
  std::string spaced = heading;
  std::ranges::replace_if(
      spaced, [](char c) { return !text::is_letter(c) && !text::is_digit(c); }, ' ');
  std::string name = text::join(text::words(spaced), "_");
  if (!is_plain_name("ch" + name)) {
    std::erase_if(name, [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
  }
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
  input.column = layout.name_of(column);
  input.unit = channel_unit(layout.heading(column));
}

/// A result for that column. No other column may go by its name, or `batch` would take that one.
std::string name_for_column(const logs::Layout& layout, std::size_t column,
                            std::set<std::string>& taken) {
  const std::string& heading = layout.heading(column).name;
  const auto is_of_another = [&](const std::string& name) {
    return std::ranges::any_of(std::array{name, "device/" + name}, [&](const std::string& one) {
      return !layout.matches(one).empty() && layout.matches(one) != std::vector{column};
    });
  };
  const std::string number = std::to_string(column + 1);
  const bool is_own = !heading.empty() && layout.matches(heading).size() <= 1;
  std::string name = name_for(is_own ? heading : heading + " " + number, taken);
  while (is_of_another(name)) {
    name = name_for(fmt::format("{} {}", name, number), taken);
  }
  return name;
}

void take_all_columns(const logs::Layout& layout, const logs::Summary& summary, Sketch& sketch) {
  std::set<std::string> taken{"pi"};
  for (std::size_t column = 0; column < summary.columns.size(); ++column) {
    if (summary.columns[column].role == logs::ColumnSummary::Role::readings) {
      const std::string name = name_for_column(layout, column, taken);
      NewInput& input = sketch.inputs.emplace_back(NewInput{name_for(name + "_in", taken), name});
      take_column(layout, column, input);
      sketch.results.push_back({name, input.name});
    }
  }
  if (sketch.results.empty()) {
    refuse(
        "{}:{}: no column holds readings; see `ncap inspect`, or give --header-line or --no-header",
        layout.file(), layout.line());
  }
}

void take_log(const RigRequest& request, const fs::path& log, Sketch& sketch,
              Diagnostics& diagnostics) {
  const logs::Wanted wanted =
      transformed(sketch.inputs, [](const NewInput& input) { return std::vector{input.name}; });
  logs::Reader reader(log, wanted, log_units(), request.hints);
  const logs::Layout& layout = reader.layout();
  std::vector<std::size_t> columns;
  for (NewInput& input : sketch.inputs) {
    const bool may_be_constant = layout.header_line() > 0 && !layout.find(input.name);
    try {
      take_column(layout, columns.emplace_back(layout.locate(input.name)), input);
    } catch (const Refusal& refusal) {
      refuse("{}{}", refusal.what(),
             may_be_constant ? "; write a constant with its unit, as 100[ohm], and make it a "
                               "Quantity afterwards"
                             : "");
    }
  }
  // All of it is read, so that what `batch` would refuse is refused now.
  const logs::Summary summary = logs::summarize(reader, columns);
  if (sketch.results.empty()) {
    take_all_columns(layout, summary, sketch);
  }
  sketch.hints = reader.hints();
  tell_remarks(reader, diagnostics);
  for (NewInput& input : sketch.inputs) {
    const bool is_known = is_unit(input.unit);
    const bool may_hide_unit = layout.heading(layout.locate(input.column)).may_hide_unit;
    if ((input.unit.empty() || !is_known) && !request.units.contains(input.role)) {
      diagnostics.warning(
          {log, static_cast<int>(layout.line())},
          fmt::format(
              "the column {} states {}, and is taken as a plain number; give it its unit in "
              "both files, or --unit {}=UNIT",
              text::quote(input.column),
              is_known ? "no unit" : "the unknown unit " + text::quote(input.unit), input.role));
    }
    input.overrules_log = !is_known || (may_hide_unit && request.units.contains(input.role));
    input.unit = is_known ? input.unit : "";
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

std::string replay_text(const std::string& log, const logs::Hints& hints) {
  std::string settings = attribute("file", log) + attribute("sheet", hints.sheet.value_or(""));
  if (const auto line = hints.header_line) {
    settings += attribute("headerLine", *line > 0 ? std::to_string(*line) : "none");
  }
  if (const auto mark = hints.decimal) {
    settings += attribute("decimal", *mark == text::DecimalMark::point ? "point" : "comma");
  }
  return fmt::format("  <Plugin name=\"replay\"{}/>\n", settings);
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
                     : replay_text(log, sketch.hints);
  for (const NewInput& input : sketch.inputs) {
    xml += fmt::format("  <Channel{}{}{}>\n", attribute("name", input.role),
                       attribute("role", input.role), attribute("unit", input.unit));
    const std::string stated = input.unit.empty() ? "1" : input.unit;
    xml += input.column.empty()
               ? ""
               : fmt::format("    <Source{}{}/>\n", attribute("column", input.column),
                             attribute("columnUnit", input.overrules_log ? stated : ""));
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

/// Takes away a rig's files, and the folders that were made for them, unless they are kept.
class NewFiles {
 public:
  explicit NewFiles(const fs::path& folder) : made_{folder / "rig.xml", folder / "device.xml"} {
    for (const fs::path& file : made_) {
      if (fs::exists(fs::symlink_status(file))) {
        refuse("{} exists already; choose another folder", file.string());
      }
    }
    for (fs::path up = fs::absolute(folder); !fs::exists(fs::symlink_status(up));
         up = up.parent_path()) {
      made_.push_back(up);
    }
  }
  NewFiles(const NewFiles&) = delete;
  NewFiles& operator=(const NewFiles&) = delete;
  ~NewFiles() {
    for (const fs::path& path : made_) {
      std::error_code ignored;
      fs::remove(path, ignored);
    }
  }

  void keep() { made_.clear(); }

 private:
  std::vector<fs::path> made_;
};

}  // namespace

std::optional<std::vector<std::string>> make_rig(const RigRequest& request,
                                                 const std::function<bool()>& is_sound,
                                                 Diagnostics& diagnostics) {
  Sketch sketch = from_equations(request.equations);
  if (request.log) {
    take_log(request, *request.log, sketch, diagnostics);
  }
  take_units(request.units, sketch);
  for (NewResult& result : sketch.results) {
    const auto input = std::ranges::find(sketch.inputs, result.expression, &NewInput::name);
    result.unit = result.unit.empty() && input != sketch.inputs.end() ? input->unit : result.unit;
  }
  NewFiles files(request.folder);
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
  if (!is_sound()) {
    return std::nullopt;
  }
  files.keep();
  return transformed(sketch.inputs, &NewInput::role);
}

}  // namespace leafwise::ncap
