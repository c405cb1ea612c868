#include "common/cli/parse.hpp"
#include "teds/cli/commands.hpp"
#include "teds/dot4/container.hpp"

namespace {

namespace cli = leafwise::cli;
namespace command = leafwise::teds::command;
using leafwise::teds::Arguments;

void add_manufacturers(CLI::App* to, Arguments& arguments) {
  to->add_option("--manufacturers", arguments.manufacturers,
                 "The IEEE's list of 1451.4 manufacturers")
      ->type_name("F.xdl")
      ->envname("LEAFWISE_MANUFACTURERS");
}

CLI::App* add_validate(CLI::App& app, Arguments& arguments) {
  CLI::App* validate =
      app.add_subcommand("validate", "Check data sheets, and rig files for their form");
  validate->add_option("FILE", arguments.files, "Files and folders")->required();
  validate->add_flag("--json", arguments.json, "Print the diagnostics as JSON");
  validate->add_flag("--strict", arguments.strict, "Fail on warnings too");
  return validate->footer("Example: teds validate examples/hall");
}

CLI::App* add_show(CLI::App& app, Arguments& arguments) {
  CLI::App* show = app.add_subcommand("show", "Print a data sheet");
  show->add_option("FILE", arguments.file, "A TEDS in any form, or a certificate")->required();
  show->add_flag("--json", arguments.json, "Print its fields as JSON");
  show->add_flag("--raw", arguments.raw, "Add each field's offset, and what is stored there");
  add_manufacturers(show, arguments);
  return show->footer("Example: teds show examples/load-cell/cell.hex --raw");
}

void add_convert(CLI::App& app, Arguments& arguments) {
  CLI::App* convert =
      app.add_subcommand("convert", "Write a data sheet in another form, and say what is lost");
  auto& choice = arguments.options.choice;
  auto& selection = choice.selection;
  const auto one_of = [](const std::vector<std::string>& words) { return CLI::IsMember(words); };
  convert->add_option("FILE", arguments.file, "A TEDS in any form, or a certificate")->required();
  convert->add_option("--to", arguments.options.to, "The form to write")
      ->check(one_of({"xml", "1451.0", "1451.4"}));
  convert
      ->add_option("-o,--output", arguments.output, "The file to write (default: standard output)")
      ->type_name("OUT");
  CLI::Option* into =
      convert->add_option("--into", arguments.into, "Put a certificate into this device's file")
          ->type_name("DEVICE.xml");
  convert
      ->add_option("--accuracy", arguments.options.accuracy,
                   "A limit of error to add, as on the data sheet")
      ->type_name("SIZE")
      ->excludes(into);
  convert->add_option("--role", arguments.options.role, "The role that the channel offers")
      ->type_name("ROLE")
      ->excludes(into);
  convert->add_option("--channel", choice.channel, "Which channel, where there are several")
      ->type_name("NAME");
  convert->add_option("--table", selection.table, "Which table of a certificate")->type_name("N");
  convert->add_option("--indicated", selection.indicated, "Which of its columns is the indication")
      ->type_name("N");
  convert->add_option("--reference", selection.reference, "Which is the reference")->type_name("N");
  convert->add_option("--column", selection.column, "Which holds the value of a material measure")
      ->type_name("N");
  convert->add_option("--row", selection.row, "Which row holds that value")->type_name("N");
  convert
      ->add_option("--k", selection.k, "The coverage factor of a relative uncertainty without one")
      ->type_name("K");
  convert->add_option("--edition", arguments.edition, "Of 1451.0 (default: the source's, or 2007)")
      ->check(one_of({"2007", "2024"}));
  convert->add_option("--container", arguments.container, "Of 1451.4 (default: ted)")
      ->check(one_of(leafwise::teds::dot4::container_names()));
  convert->add_flag("--hex", arguments.hex, "Write a hex dump, as standard output always gets");
  add_manufacturers(convert, arguments);
  convert->footer(
      R"(Example: teds convert examples/load-cell/cell.hex --to xml --accuracy "0.05% of span")");
}

int run(int argc, char** argv) {
  CLI::App app("Checks, shows and converts transducer electronic data sheets (TEDS).", "teds");
  Arguments arguments;
  const CLI::App* validate = add_validate(app, arguments);
  const CLI::App* show = add_show(app, arguments);
  add_convert(app, arguments);
  if (const auto status = cli::parse(app, argc, argv)) {
    return *status;
  }
  if (validate->parsed()) {
    return command::validate(arguments);
  }
  return show->parsed() ? command::show(arguments) : command::convert(arguments);
}

}  // namespace

int main(int argc, char** argv) {
  return cli::run_command("teds", [&] { return run(argc, argv); });
}
