#include "ncap/cli/batch/batch.hpp"

#include <algorithm>
#include <set>
#include <thread>

#include "common/text/words.hpp"
#include "ncap/cli/batch/periods.hpp"
#include "ncap/cli/batch/pipeline.hpp"
#include "ncap/host/log_reading.hpp"

namespace leafwise::ncap {
namespace {

using Of = Tally::Kind::Of;

/// Keeps a chunk's output near half a megabyte.
constexpr std::size_t results_in_a_chunk = 8192;
constexpr std::size_t fewest_rows_in_a_chunk = 16;
/// Reading and writing are done in turn, and cannot keep more busy.
constexpr unsigned most_useful_threads = 16;

/// Looking a unit up is slow, and a column may be full of times or of numbers with letters.
bool may_be_unit(std::string_view cell) {
  return (std::ranges::any_of(cell, text::is_letter) || cell.ends_with('%')) &&
         (!text::is_digit(cell[0]) || cell.starts_with("1/"));
}

/// When the calibrations of the channels in use run out.
std::vector<Time> expiries_of(const LoadedRig& loaded) {
  std::vector<Time> expiries;
  for (const Offer& offer : loaded.roles().offers()) {
    const auto& calibration = offer.channel->calibration;
    if (const auto expiry = calibration && offer.is_needed ? calibration->expiry() : std::nullopt) {
      expiries.push_back(*expiry);
    }
  }
  std::ranges::sort(expiries);
  return expiries;
}

logs::Hints hints_for(const BatchOptions& options, const Binder& binder) {
  logs::Hints hints = options.hints;
  binder.complete(hints, options.log);
  return hints;
}

/// What all workers share. Only in their turns do they change it.
struct Job {
  Job(const LoadedRig& loaded, const BatchOptions& given, const Binder& binder,
      const std::function<void(std::string_view)>& sink, Diagnostics& diagnostics)
      : options(given),
        roles(loaded.roles()),
        write(sink),
        assembly(loaded.session().assembly()),
        table(assembly, loaded.rig().coverage, options.table, options.every.has_value()),
        expiries(expiries_of(loaded)),
        reader(options.log, binder.wanted(), log_units(), hints_for(options, binder)),
        bindings(binder.bind(reader.source().name(), reader.layout(), diagnostics)) {
    reader.select(transformed(bindings, &Binding::column), options.every || !expiries.empty(),
                  options.keeps_columns);
    if (options.every) {
      require_times(*options.every);
      periods.emplace(assembly, table, reader.time_column(), *options.every);
    }
  }

  void require_times(Time::duration period) const {
    const logs::TimeColumn& time = reader.time_column();
    const logs::Layout& layout = reader.layout();
    const std::string place = fmt::format("{}:{}", reader.source().name(), layout.line());
    if (time.kind == logs::TimeColumn::Kind::none) {
      refuse("{}: --every needs times, and no column has any; name one with --time, out of {}",
             place, layout.list_columns());
    }
    if (!time.tells_time_of_day && period % std::chrono::days(1) != Time::duration()) {
      refuse(
          "{}: the time of day cannot be read; write it as 13:05:00 or 1:05:00 PM in one cell, or "
          "take whole days",
          place);
    }
    if (time.kind == logs::TimeColumn::Kind::elapsed && time.seconds == 0) {
      refuse("{}: the column {} has no unit of time; give --time-unit s, ms, min, h or d", place,
             text::quote(layout.name_of(time.column)));
    }
  }

  [[nodiscard]] bool has_time() const {
    return reader.time_column().kind != logs::TimeColumn::Kind::none;
  }

  void tell_text_columns() const {
    const logs::Layout& layout = reader.layout();
    for (std::size_t column = 0; options.keeps_columns && column < layout.header().size();
         ++column) {
      if (layout.shape().kind(column) == logs::CellKind::word && options.tell_text_column) {
        options.tell_text_column(column + (has_time() ? 1 : 0));
      }
    }
  }

  /// The headings of the log's own columns, where the output has them.
  [[nodiscard]] std::vector<std::string> kept() const {
    std::vector<std::string> names = reader.layout().header();
    for (std::size_t column = 0; column < names.size(); ++column) {
      const logs::Heading& heading = reader.layout().heading(column);
      names[column] = names[column].empty() ? reader.layout().name_of(column) : names[column];
      if (heading.source == logs::UnitSource::row || heading.source == logs::UnitSource::settings) {
        names[column] += " (" + heading.unit + ")";
      }
    }
    return options.keeps_columns ? names : std::vector<std::string>();
  }

  const BatchOptions& options;
  const Roles& roles;
  const std::function<void(std::string_view)>& write;

  const Assembly& assembly;
  Table table;
  std::vector<Time> expiries;
  logs::Reader reader;
  std::vector<Binding> bindings;
  std::optional<Periods> periods;
  Tally tally;
  /// It goes out with the first rows, so that what is refused at once leaves no output.
  std::string header;
  std::size_t rows = 0;
  std::size_t from_blocks = 0;
  Time start = now();
};

class ChunkWorker final : public Worker {
 public:
  ChunkWorker(Job& job, const RowEvaluator& evaluator) : job_(job), evaluator_(evaluator) {}

  [[nodiscard]] const RowEvaluator& evaluator() const { return evaluator_; }

  bool take() override {
    const std::size_t rows =
        std::max(results_in_a_chunk / job_.assembly.outputs.size(), fewest_rows_in_a_chunk);
    const bool has_more =
        job_.reader.next(chunk_, job_.options.chunk_rows > 0 ? job_.options.chunk_rows : rows);
    position_ = job_.reader.source().position();
    return has_more;
  }

  void work() override {
    job_.reader.parse(chunk_, rows_);
    words_seen_.clear();
    for (const logs::Fault& fault : rows_.faults) {
      check_is_no_unit(fault);
      tally_.count({Of::cell, job_.bindings[fault.column].column, static_cast<int>(fault.cause)},
                   rows_.lines[fault.row], [&] { return job_.reader.describe(fault); });
    }
    check_times();
    output_.clear();
    evaluator_.evaluate({rows_.lines.size(), rows_.values, dates_},
                        [this](std::size_t row, std::size_t result, const Answer& answer) {
                          add(row, result, answer);
                        });
  }

  void hand_in() override {
    job_.write(std::exchange(job_.header, ""));
    job_.write(output_);
    job_.tally.take(tally_);
    job_.from_blocks += std::exchange(from_blocks_, 0);
    job_.rows += rows_.lines.size();
    if (job_.options.progress) {
      job_.options.progress(position_, job_.reader.source().size());
    }
  }

 private:
  /// A row of units that was not known for one would leave the rows below it in the wrong unit.
  void check_is_no_unit(const logs::Fault& fault) {
    const Binding& binding = job_.bindings[fault.column];
    if (fault.cause != logs::Fault::Cause::no_number || binding.is_unit_stated ||
        !may_be_unit(fault.cell) || !words_seen_.emplace(fault.column, fault.cell).second) {
      return;
    }
    const Offer& offer = job_.roles.offers()[binding.channel];
    const std::string unit = logs::split_heading(logs::text_of(fault.cell), is_unit).unit;
    Affine conversion;
    try {
      conversion = instrument_conversion(unit.empty() ? logs::text_of(fault.cell) : unit,
                                         offer.channel->raw_unit);
    } catch (const Refusal&) {
      return;
    }
    if (conversion(0) != binding.conversion(0) || conversion(1) != binding.conversion(1)) {
      refuse(
          "{}:{}: {} is another unit than the column has had; split the file there, or give --unit "
          "{}=UNIT",
          job_.reader.source().name(), rows_.lines[fault.row],
          text::quote(logs::text_of(fault.cell)), offer.name());
    }
  }

  void check_times() {
    const bool has_dates = job_.reader.time_column().has_dates();
    dates_.clear();
    for (std::size_t row = 0; row < rows_.times.size() && (job_.periods || has_dates); ++row) {
      const auto& time = rows_.times[row];
      const std::string_view cell = rows_.time_cells[row].first;
      if (has_dates) {
        dates_.push_back(time ? time->latest : job_.start);
      }
      if (!time) {
        tally_.count({Of::time}, rows_.lines[row], [&] {
          return fmt::format(
              "{} is no time, so {}", text::quote(logs::text_of(cell)),
              job_.periods ? "the row is left out" : "calibrations are checked against today");
        });
      } else if (time->earliest != time->latest &&
                 (job_.periods || std::ranges::upper_bound(job_.expiries, time->earliest) !=
                                      std::ranges::upper_bound(job_.expiries, time->latest))) {
        refuse("{}:{}: {}", job_.reader.source().name(), rows_.lines[row],
               job_.reader.explain_open_date(cell));
      }
    }
  }

  void add(std::size_t row, std::size_t result, const Answer& answer) {
    from_blocks_ += answer.is_from_block ? 1 : 0;
    if (answer.figures.status == Status::invalid) {
      tally_.count({Of::result, result}, rows_.lines[row], [&] {
        return fmt::format("{} is invalid: {}", job_.assembly.outputs[result].measurand->name,
                           answer.reason);
      });
    }
    if (auto& periods = job_.periods) {
      if (result == 0) {
        periods->begin_row(rows_.times[row], rows_.lines[row], output_, tally_);
      }
      periods->add(result, answer);
      return;
    }
    if (result == 0 && job_.has_time()) {
      Table::add_cell(output_, rows_.time_cells[row].first, rows_.time_cells[row].second,
                      chunk_.notation.has_decimal_commas());
    }
    const std::size_t kept = result == 0 ? rows_.cells.size() / rows_.lines.size() : 0;
    for (std::size_t column = 0; column < kept; ++column) {
      Table::add_cell(output_, rows_.cells[(row * kept) + column], "",
                      chunk_.notation.has_decimal_commas());
    }
    job_.table.add_result(output_, result, answer);
    if (result + 1 == job_.assembly.outputs.size()) {
      Table::end_line(output_);
    }
  }

  Job& job_;
  RowEvaluator evaluator_;
  logs::Chunk chunk_;
  std::size_t position_ = 0;
  logs::Rows rows_;
  std::vector<Time> dates_;
  std::size_t from_blocks_ = 0;
  std::string output_;
  Tally tally_;
  std::set<std::pair<std::size_t, std::string>> words_seen_;
};

}  // namespace

std::size_t run_batch(const LoadedRig& loaded, const BatchOptions& options,
                      const std::function<void(std::string_view)>& write,
                      Diagnostics& diagnostics) {
  Binder binder(loaded);
  for (const auto& stated : options.columns) {
    about("--column " + stated.first, [&] { binder.state_column(stated.first, stated.second); });
  }
  for (const auto& stated : options.units) {
    about("--unit " + stated.first, [&] { binder.state_unit(stated.first, stated.second); });
  }
  Job job(loaded, options, binder, write, diagnostics);
  job.header = job.table.header(job.has_time(), job.kept(), job.periods.has_value());
  job.tell_text_columns();
  const auto detail = job.periods ? BlockMeasurement::Detail::components : job.table.detail();
  ChunkWorker first(job,
                    RowEvaluator(loaded.session(), job.bindings, {detail, options.block_rows}));
  const unsigned threads = options.threads > 0
                               ? options.threads
                               : std::min(std::thread::hardware_concurrency(), most_useful_threads);
  // While a row depends on those before, and for a short log, one thread does it all.
  bool has_more = true;
  for (int chunks = 0;
       has_more && (chunks < 2 || threads <= 1 || job.periods || !first.evaluator().is_settled());
       chunks = std::min(chunks + 1, 2)) {
    has_more = first.take();
    if (has_more) {
      first.work();
      first.hand_in();
    }
  }
  if (has_more) {
    run_in_order(threads, [&] { return std::make_unique<ChunkWorker>(job, first.evaluator()); });
  }
  if (job.periods && !job.periods->finish(job.header) && job.rows > 0) {
    diagnostics.error({job.reader.source().name()},
                      "no row has a time that can be read; write them as 2026-12-20 10:15:00, or "
                      "check --time and --time-unit");
  }
  write(job.header);
  if (job.rows == 0) {
    diagnostics.warning({job.reader.source().name()}, "there are no rows below the header");
  }
  tell_remarks(job.reader, diagnostics);
  job.tally.report(job.reader.source().name(), diagnostics);
  return job.from_blocks;
}

}  // namespace leafwise::ncap
