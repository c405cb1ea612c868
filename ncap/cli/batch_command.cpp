#include <fcntl.h>
#include <sys/stat.h>

#include "common/cli/program.hpp"
#include "common/text/draft.hpp"
#include "common/text/words.hpp"
#include "ncap/cli/batch/batch.hpp"
#include "ncap/cli/batch/workbook_writer.hpp"
#include "ncap/cli/commands.hpp"
#include "ncap/cli/options.hpp"
#include "ncap/cli/progress.hpp"

namespace leafwise::ncap::command {
namespace {

Time::duration period_length(const std::string& written) {
  const Time::duration length = parse_duration(written);
  if (length.count() == 0 || length % std::chrono::milliseconds(1) != Time::duration()) {
    refuse("a period is a whole number of milliseconds; write it as 10s, 15min, 1h or 1d");
  }
  return length;
}

BatchOptions batch_options(const Arguments& arguments) {
  const BatchArguments& given = arguments.batch;
  BatchOptions options{.log = arguments.log,
                       .columns = by_name(given.columns, "--column", "ROLE=COLUMN"),
                       .units = by_name(arguments.units, "--unit", "ROLE=UNIT"),
                       .hints = log_hints(arguments),
                       .table = {given.expanded, given.worst_case, given.components,
                                 given.conservative, given.conformity},
                       .keeps_columns = given.keeps_columns,
                       .threads = thread_count(arguments)};
  options.every = if_given("--every", given.every, period_length);
  return options;
}

/// Through links and redirections too. A terminal may be both.
void check_is_not_the_log(const std::string& log, const std::optional<std::string>& output) {
  struct stat in {};
  struct stat out {};
  if ((log == "-" ? fstat(STDIN_FILENO, &in) : stat(log.c_str(), &in)) == 0 &&
      (output ? stat(output->c_str(), &out) : fstat(STDOUT_FILENO, &out)) == 0 &&
      S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino) {
    throw cli::UsageError("the output would overwrite the log; give it another name");
  }
}

/// A file appears only once it is whole. A pipe or a device gets the rows as they come.
class Destination {
 public:
  explicit Destination(const std::optional<std::string>& path)
      : name_(path.value_or("standard output")) {
    std::error_code ignored;
    if (path && std::filesystem::is_other(*path, ignored)) {
      device_ = Descriptor(open(path->c_str(), O_WRONLY | O_CLOEXEC));
    } else if (path) {
      about(name_, [&] { draft_.emplace(*path); });
    } else {
      device_ = Descriptor(dup(STDOUT_FILENO));
    }
    if (text::lower(name_).ends_with(".xlsx")) {
      about(name_, [&] { workbook_.emplace(); });
    }
  }

  void write(std::string_view csv) {
    about(name_, [&] { workbook_ ? workbook_->add(csv) : put(csv); });
  }
  void commit() {
    about(name_, [&] {
      if (workbook_) {
        workbook_->finish([&](std::string_view bytes) { put(bytes); });
      }
      if (draft_) {
        draft_->commit();
      }
    });
  }
  void keep_as_text(std::size_t column) {
    if (workbook_) {
      workbook_->keep_as_text(column);
    }
  }
  [[nodiscard]] bool is_terminal() const { return isatty(device_.get()) == 1; }

 private:
  void put(std::string_view bytes) {
    draft_ ? draft_->write(bytes) : text::write_all(device_.get(), bytes);
  }

  std::string name_;
  std::optional<WorkbookWriter> workbook_;
  std::optional<text::Draft> draft_;
  Descriptor device_;
};

}  // namespace

int batch(const Arguments& arguments) {
  BatchOptions options = batch_options(arguments);
  const auto output = arguments.batch.output == "-" ? std::nullopt : arguments.batch.output;
  check_is_not_the_log(arguments.log, output);
  if (output && (output->empty() || text::lower(*output).ends_with(".xml"))) {
    throw cli::UsageError("-o " + text::quote(*output) +
                          ": that is no name for a table; end it in .csv or .xlsx");
  }
  Diagnostics diagnostics;
  if (const auto loaded = LoadedRig::open(load_options(arguments), diagnostics)) {
    Destination destination(output);
    options.tell_text_column = [&](std::size_t column) { destination.keep_as_text(column); };
    ProgressBar bar("Rows");
    if (!destination.is_terminal()) {
      options.progress = [&](std::size_t done, std::size_t all) { bar.update(done, all); };
    }
    run_batch(
        *loaded, options, [&](std::string_view bytes) { destination.write(bytes); }, diagnostics);
    if (!diagnostics.has_errors()) {
      destination.commit();
    }
  }
  return cli::finish(diagnostics);
}

}  // namespace leafwise::ncap::command
