#include "common/cli/manual.hpp"

#include <fmt/core.h>

#include "common/text/words.hpp"

namespace leafwise::cli {
namespace {

std::string roff(const std::string& words) {
  return "\\&" + text::replace_all(text::replace_all(words, "\\", "\\e"), "-", "\\-");
}

void add_section(const CommandHelp& command, std::string& page) {
  std::string usage = command.name;
  for (const OptionHelp& option : command.options) {
    usage += option.flags.empty() ? " " + option.value : "";
  }
  page += fmt::format(".SS {}\n{}.\n", roff(usage), roff(command.description));
  for (const auto& [flags, value, description] : command.options) {
    page += fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}\n", roff(text::join(flags, ", ")),
                        flags.empty() ? "" : " ", roff(value), roff(description));
  }
  page += command.example.empty() ? "" : fmt::format(".PP\n.EX\n{}\n.EE\n", roff(command.example));
  for (const CommandHelp& below : command.commands) {
    add_section(below, page);
  }
}

/// The longer names come first, since the first pattern that fits counts.
void add_cases(const CommandHelp& command, std::string& script) {
  std::vector<std::string> words{"--help"};
  for (const CommandHelp& below : command.commands) {
    add_cases(below, script);
    words.push_back(below.name.substr(command.name.size() + 1));
  }
  for (const OptionHelp& option : command.options) {
    words.insert(words.end(), option.flags.begin(), option.flags.end());
  }
  script += fmt::format("    \"{} \"*) words=\"{}\" has_commands={} ;;\n", command.name,
                        text::join(words, " "), !command.commands.empty());
}

}  // namespace

std::string manual_page(const CommandHelp& program) {
  std::string page = fmt::format(
      ".TH {0} 1 \"\" \"Leafwise {1}\"\n.SH NAME\n{0} \\- {2}\n.SH SYNOPSIS\n.B {0}\nCOMMAND "
      "[OPTION]...\n.SH COMMANDS\n",
      program.name, LEAFWISE_VERSION, roff(program.description));
  for (const CommandHelp& command : program.commands) {
    add_section(command, page);
  }
  return page +
         ".SH EXIT STATUS\n0 when done, 1 for bad input or a result that is not good, and 2 for "
         "wrong usage.\n"
         ".SH SEE ALSO\nThe manual is in share/doc/leafwise, under the prefix of this program.\n";
}

std::string bash_completion(const CommandHelp& program) {
  std::string cases;
  add_cases(program, cases);
  return fmt::format(R"(_leafwise_{0}() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words has_commands
  case "{0} ${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
{1}  esac
  COMPREPLY=()
  if $has_commands || [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
  fi
}}
complete -o default -F _leafwise_{0} {0}
)",
                     program.name, cases);
}

}  // namespace leafwise::cli
