#include <map>

#include "common/cli/parse.hpp"
#include "ncap/cli/commands.hpp"

namespace {

namespace cli = leafwise::cli;
namespace command = leafwise::ncap::command;
using leafwise::ncap::Arguments;

/// Each use of the flag takes one word, also where it may be given again.
template <class Value>
CLI::Option* add_value(CLI::App* to, const char* flag, Value& value, const char* type,
                       const char* help) {
  return to->add_option(flag, value, help)->type_name(type)->allow_extra_args(false);
}

class CommandLine {
 public:
  CommandLine() {
    add_init();
    add_run();
    add_rig_command("check", "Assemble a rig and report its errors, without touching hardware",
                    "examples/hall", command::check);
    add_rig_command("tree", "Draw a rig's tree, without touching hardware", "examples/stein",
                    command::tree);
    add_sampling(add_rig_command("advise", "Say what to change for a smaller uncertainty",
                                 "examples/didenko", command::advise));
    add_inspect();
    add_batch();
    add_correlate();
    add_serve();
    add_history();
    add_plugin();
  }

  int run(int argc, char** argv) {
    if (const auto status = cli::parse(app_, argc, argv)) {
      return *status;
    }
    for (const auto& [parser, action] : actions_) {
      if (parser->parsed()) {
        return action(arguments_);
      }
    }
    return cli::exit_usage;
  }

 private:
  using Action = int (*)(const Arguments&);

  CLI::App* add(CLI::App& parent, const std::string& name, const std::string& description,
                const std::string& example, Action action) {
    CLI::App* added = parent.add_subcommand(name, description);
    added->footer("Example: ncap " + example);
    actions_[added] = action;
    return added;
  }

  void add_plugin_folders(CLI::App* to) {
    add_value(to, "--plugins", arguments_.plugin_folders, "DIR", "A further folder of plugins")
        ->check(CLI::ExistingDirectory);
  }

  CLI::Option* add_json(CLI::App* to) {
    return to->add_flag("--json", arguments_.json, "Print JSON");
  }

  CLI::App* add_rig_command(const std::string& name, const std::string& description,
                            const std::string& example, Action action) {
    CLI::App* added = add(app_, name, description, name + " " + example, action);
    added->add_option("RIG", arguments_.rig, "A rig's folder, or its rig file")->required();
    add_plugin_folders(added);
    return added;
  }

  void add_sampling(CLI::App* to) {
    add_json(to);
    add_value(to, "--samples", arguments_.samples, "N",
              "How many to take (default: as the means need)");
    add_value(to, "--set", arguments_.typed, "ROLE=VALUE",
              "Type in a raw reading, in place of its hardware");
  }

  void add_init() {
    CLI::App* added =
        add(app_, "init", "Make a rig from an expression, or from a log's header",
            R"(init power --expression "P = V^2 / R" --unit V=V --unit R=ohm)", command::init);
    added->add_option("FOLDER", arguments_.rig, "Where to put rig.xml and device.xml")->required();
    add_value(added, "--expression", arguments_.equations, "NAME=EXPRESSION",
              "A result; its other names become inputs");
    add_value(added, "--log", arguments_.log, "LOG",
              "Take the inputs and their units from its columns");
    add_value(added, "--unit", arguments_.units, "NAME=UNIT", "That of an input or a result");
    add_table_hints(added);
  }

  void add_run() {
    CLI::App* run = add_rig_command("run", "Measure, and print each result with its budget",
                                    "examples/hall --set load.voltage=0.8", command::run);
    add_sampling(run);
    add_value(run, "--monte-carlo", arguments_.monte_carlo, "N|auto",
              "Also run N trials by JCGM 101");
    add_value(run, "--seed", arguments_.seed, "S", "For the trials (default: 1)");
    add_value(run, "--threads", arguments_.threads, "N",
              "For the trials (default: one for each core)");
    add_value(run, "--report", arguments_.report, "F.html", "Also write a page to print and sign");
    run->add_flag("--correlations", arguments_.correlations,
                  "Correlate the results even if there are over 100");
    add_value(run, "--gtc", arguments_.gtc, "F.json",
              "Also write an archive for the GUM Tree Calculator");
  }

  void add_serve() {
    CLI::App* serve =
        add_rig_command("serve", "Keep measuring, follow the rig's files, and serve HTTP",
                        "examples/live --record live.db", command::serve);
    const auto add_setting = [&](const char* flag, const char* key, const char* type,
                                 const char* help) {
      const auto take = [this, key](const std::string& value) { arguments_.settings[key] = value; };
      serve->add_option_function<std::string>(flag, take, help)->type_name(type);
    };
    add_setting("--listen", "listen", "ADDRESS", "Where to listen (default: 127.0.0.1:1451)");
    add_setting("--period", "period", "TIME", "From one sample to the next (default: 1s)");
    add_setting("--record", "file", "F.db", "Keep readings, results and configurations there");
    add_setting("--mqtt", "broker", "URL", "Publish the results to that broker");
    add_value(serve, "--config", arguments_.config, "F.ini", "These and further settings");
  }

  void add_history() {
    CLI::App* added =
        add(app_, "history", "List, export, explain or back up what the daemon has recorded",
            "history live.db P --explain --at 2026-12-20T10:15:00Z", command::history);
    leafwise::ncap::HistoryArguments& wanted = arguments_.history;
    added->add_option("RECORD", wanted.record, "The file of ncap serve --record")->required();
    auto* names = added->add_option("NAME", wanted.names,
                                    "Results, or device/channel for readings (default: all)");
    auto* from =
        add_value(added, "--from", wanted.from, "TIME", "A date or time; UTC unless it has a zone");
    auto* to =
        add_value(added, "--to", wanted.to, "TIME", "The end of the period, which belongs to it");
    auto* last =
        add_value(added, "--last", wanted.last, "LENGTH", "The length of the period, such as 2h");
    last->excludes(from);
    auto* explain = added->add_flag("--explain", wanted.explains,
                                    "Print the last sample with its budgets, readings and devices");
    auto* at =
        add_value(added, "--at", wanted.at, "TIME", "Explain the last sample up to that time");
    at->excludes(to);
    auto* readings = added->add_flag("--readings", wanted.readings, "List the raw readings");
    auto* csv = added->add_flag("--csv", wanted.csv, "Print CSV");
    readings->excludes(explain, at);
    auto* json = add_json(added);
    csv->excludes(explain, at, json);
    auto* configurations =
        added->add_flag("--configurations", wanted.configurations, "List the devices as they were");
    configurations->excludes(explain, at, readings, csv);
    add_value(added, "--backup", wanted.backup, "COPY.db",
              "Copy the whole record to a new file, even while it is written")
        ->excludes(names, from, to, last, explain, at, readings, csv, json, configurations);
  }

  void add_table_hints(CLI::App* to) {
    leafwise::ncap::LogArguments& hints = arguments_.hints;
    auto* line = add_value(to, "--header-line", hints.header_line, "N",
                           "The log's line with the columns' names");
    to->add_flag("--no-header", hints.has_no_header, "The log has no such line")->excludes(line);
    add_value(to, "--sheet", hints.sheet, "NAME", "Of a workbook (default: by far the largest)");
    add_value(to, "--decimal", hints.decimal, "point|comma",
              "The log's mark, where it does not settle that");
  }

  void add_time_hints(CLI::App* to) {
    leafwise::ncap::LogArguments& hints = arguments_.hints;
    add_value(to, "--dates", hints.dates, "dmy|mdy|ymd",
              "Their order, where it does not settle that");
    add_value(to, "--time", hints.time, "COLUMN", "By default, the first that has times");
    add_value(to, "--time-unit", hints.time_unit, "s|ms|min|h|d",
              "Of a time that is a bare number");
  }

  void add_inspect() {
    CLI::App* added = add(app_, "inspect", "Show how a log is read: its columns, units and times",
                          "inspect examples/hall/log.csv", command::inspect);
    added->add_option("LOG", arguments_.log, "Text or a workbook, or - for standard input")
        ->required();
    add_table_hints(added);
    add_time_hints(added);
    add_json(added);
  }

  void add_batch() {
    CLI::App* added = add_rig_command("batch", "Give every row of a log its results and their u",
                                      "examples/hall examples/hall/log.csv", command::batch);
    leafwise::ncap::BatchArguments& wanted = arguments_.batch;
    added->add_option("LOG", arguments_.log, "The raw readings, or - for standard input")
        ->required();
    add_value(added, "-o,--output", wanted.output, "OUT.csv",
              "Or OUT.xlsx; by default, standard output");
    add_value(added, "--column", wanted.columns, "ROLE=COLUMN",
              "Unless it is named as the role or channel");
    add_value(added, "--unit", arguments_.units, "ROLE=UNIT",
              "That column's, in place of what the log says");
    auto* every = add_value(added, "--every", wanted.every, "LENGTH",
                            "Give the mean of each period, such as 1h");
    added->add_flag("--keep-columns", wanted.keeps_columns, "Put the log's own before the results")
        ->excludes(every);
    added->add_flag("--expanded", wanted.expanded, "Add U, k and the degrees of freedom");
    added->add_flag("--worst-case", wanted.worst_case, "Add the worst case");
    add_value(added, "--component", wanted.components, "LABEL", "Add that leaf's component");
    added->add_flag("--conservative", wanted.conservative,
                    "Add u for the worst unknown correlation");
    added->add_flag("--conformity", wanted.conformity, "Add the decision and its probability");
    // Scripts for release 1.0 ask for what is now always done.
    added->add_flag("--nonlinear")->group("");
    add_table_hints(added);
    add_time_hints(added);
    add_value(added, "--threads", arguments_.threads, "N", "By default, one for each core");
  }

  void add_correlate() {
    CLI::App* added = add(app_, "correlate", "Estimate r between two chains from paired runs",
                          "correlate examples/stein/runs.csv seat.acceleration floor.acceleration",
                          command::correlate);
    added->add_option("LOG", arguments_.log, "A log with a row for each run")->required();
    added->add_option("X", arguments_.x, "The column of one chain")->required();
    added->add_option("Y", arguments_.y, "The column of the other")->required();
    add_table_hints(added);
    add_json(added);
  }

  void add_plugin() {
    CLI::App* plugin = app_.add_subcommand("plugin", "Work with plugins")->require_subcommand(1);
    CLI::App* list = add(*plugin, "list", "List the plugins that can be found, with their settings",
                         "plugin list", command::list_plugins);
    list->add_option("RIG", arguments_.rig, "Also look into this rig's plugins folder");
    add_plugin_folders(list);
    add_json(list);
    add(*plugin, "new", "Make a plugin's project, with a TEDS and a rig", "plugin new acme",
        command::new_plugin)
        ->add_option("NAME", arguments_.plugin, "The folder to make, which names the plugin")
        ->required();
    CLI::App* check = add(*plugin, "check", "Try a plugin in a child process",
                          "plugin check acme/plugins/acme.so", command::check_plugin);
    check->add_option("LIBRARY", arguments_.plugin, "The plugin's file")->required();
    add_value(check, "--teds", arguments_.teds, "F.xml",
              "A device's file with its settings (default: those of its rig)");
  }

  CLI::App app_{"Measures with a rig of transducers, and gives each result its GUM budget.",
                "ncap"};
  Arguments arguments_;
  std::map<const CLI::App*, Action> actions_;
};

}  // namespace

int main(int argc, char** argv) {
  return cli::run_command("ncap", [&] { return CommandLine().run(argc, argv); });
}
