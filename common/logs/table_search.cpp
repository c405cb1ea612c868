#include "common/logs/table_search.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

constexpr std::size_t longest_preamble = 2000;
/// So many rows, or figures, of one shape show that no better table will come.
constexpr std::size_t convincing_rows = 200;
constexpr std::size_t convincing_figures = 20'000;
/// Titles have fewer figures in a row than this.
constexpr std::size_t fewest_rows = 3;

std::string separators_to_try(std::string_view start) {
  const std::size_t at = start.starts_with('"') ? 1 : 0;
  if (text::lower(start.substr(at, 4)) == "sep=" && start.size() > at + 4) {
    return {start[at + 4]};
  }
  // The tab stands for a single column too.
  std::string separators = "\t";
  std::ranges::copy_if(std::array{';', ',', '|', blanks}, std::back_inserter(separators),
                       [&](char c) { return start.find(c) != std::string_view::npos; });
  return separators;
}

/// Of LabVIEW, BenchLink and BenchVue, whose preambles list the channels too.
bool is_known_header(const std::vector<std::string>& cells) {
  return cells.size() > 1 && (cells[0] == "X_Value" || cells[0].starts_with("Scan Sweep Time") ||
                              (cells[0] == "Scan" && cells[1].starts_with("Time")));
}

/// But "#1" may label a row.
bool is_comment(const Line& line) {
  const std::string_view first = line.cell(0);
  return line.kind(0) == CellKind::word && first[0] == '#' &&
         (first.size() == 1 || !text::is_digit(first[1]));
}

struct Block {
  /// Places among the lines.
  std::size_t first = 0;
  std::size_t last = 0;
  Shape shape;
  std::size_t digits = 0;
  std::size_t figures = 0;
  /// The words that its rows start with.
  std::set<std::string_view> labels;
  std::optional<Header> header;

  void add(std::size_t index, const Line& line) {
    last = index;
    shape.add(line);
    figures += line.figures;
    // Then its cells were cut at decimal commas, and not at the separator.
    const bool is_miscut = std::ranges::any_of(line.cells, [](std::string_view cell) {
      return !cell.empty() && cell.find_first_of("\t;") < cell.size() - 1 &&
             cell.find_first_not_of("0123456789+-eE\t; ") == std::string_view::npos;
    });
    for (std::size_t i = 0; i < line.width() && !is_miscut; ++i) {
      const auto count = std::ranges::count_if(line.cells[i], text::is_digit);
      digits += is_figure(line.kinds[i]) ? static_cast<std::size_t>(count) : 0;
    }
    if (line.kind(0) == CellKind::word) {
      labels.insert(line.cells[0]);
    }
  }

  void add(const Block& later) {
    last = later.last;
    shape.add(later.shape);
    digits += later.digits;
    figures += later.figures;
    labels.insert(later.labels.begin(), later.labels.end());
  }

  [[nodiscard]] bool starts_with_words() const { return shape.kind(0) == CellKind::word; }
  [[nodiscard]] bool is_labelled() const { return 2 * labels.size() > shape.rows(); }
  [[nodiscard]] bool is_long() const {
    return !is_labelled() && (shape.rows() >= convincing_rows || figures >= convincing_figures);
  }
  [[nodiscard]] bool has_header_of(const Block& other) const {
    return header && other.header && header->index == other.header->index;
  }
  [[nodiscard]] bool has_units() const { return header && !header->units.empty(); }
  [[nodiscard]] std::size_t named() const { return header ? header->named : 0; }

  [[nodiscard]] double weight() const {
    const auto columns = shape.figure_columns();
    const bool has_numbers = std::ranges::any_of(
        columns, [&](std::size_t column) { return is_numeric(shape.kind(column)); });
    const bool is_known = header && is_known_header(header->names);
    const double labelled = header ? 0.1 : 0.02;
    return static_cast<double>(digits) * (header ? 1 + header->cover : 1) *
           (is_labelled() ? labelled : 1) * (has_numbers ? 1 : 0.1) * (is_known ? 10 : 1);
  }
  [[nodiscard]] auto rank() const { return std::pair(named(), weight()); }
};

/// The tables that one separator gives.
class Attempt {
 public:
  Attempt(std::string_view start, char separator, const Wanted& wanted, const IsUnit& is_unit,
          const Hints& hints)
      : hints_(&hints) {
    found_.separator = separator;
    const std::vector<Block> blocks = read_blocks(start);
    HeaderSearch search(found_.lines, separator, wanted, is_unit);
    for (Block block : blocks) {
      block.header = search.above(block.first, block.shape);
      join(std::move(block));
    }
    choose(search);
  }

  [[nodiscard]] auto rank() const {
    const bool is_split = best_.shape.cells() > 1 ||
                          (best_.digits == 0 && best_.header && best_.header->names.size() > 1);
    if (!is_split && found_.separator != '\t') {
      return std::tuple(std::size_t(), -1.0, std::size_t());
    }
    // Blanks also stand within cells, and any line is a single cell.
    const double split_share = found_.separator == blanks ? 0.6 : 1;
    const double share = is_split ? split_share : 0.55;
    return std::tuple(best_.named(), share * best_.weight(),
                      best_.digits == 0 && best_.header ? best_.header->names.size() : 0);
  }

  /// Whether each row could be one number with a decimal comma, as it is in `single`.
  [[nodiscard]] bool splits_numbers_of(const Attempt& single) const {
    return found_.separator == ',' && best_.shape.cells() == 2 && single.best_.shape.cells() == 1 &&
           single.best_.digits >= best_.digits && best_.shape.figure_columns().size() == 2;
  }

  /// For those rows. Nothing if the log does not settle it.
  [[nodiscard]] std::optional<bool> has_two_columns(const IsUnit& is_unit) const {
    if (best_.header && best_.header->names.size() > 1) {
      // As in "T, °C".
      const Line& line = found_.lines[best_.header->index];
      return line.cell(1).begin() - line.cell(0).end() != 2 || !is_unit(best_.header->names[1]) ||
             is_named_as_time({best_.header->names[0]}) || best_.header->named > 1;
    }
    return hints_->decimal ? std::optional(*hints_->decimal == text::DecimalMark::point)
                           : std::nullopt;
  }

  [[nodiscard]] bool has_header() const { return best_.header.has_value(); }

  FoundTable take() {
    found_.header = best_.header;
    found_.shape = best_.shape;
    found_.first = best_.header ? best_.header->first : best_.first;
    return std::move(found_);
  }

 private:
  [[nodiscard]] std::size_t stated_line() const { return hints_->header_line.value_or(0); }
  [[nodiscard]] std::size_t line_of(const Block& table) const {
    return found_.lines[table.header ? table.header->index : table.first].line;
  }

  std::vector<Block> read_blocks(std::string_view start) {
    std::vector<Block> blocks;
    bool is_open = false;
    RecordReader reader(start, found_.separator);
    found_.offsets.push_back(0);
    // Every separator gets the same lines, so that their digits can be compared.
    const std::size_t last_line = stated_line() + longest_preamble + convincing_rows;
    for (Record record; reader.line() <= last_line && reader.next(record);) {
      const std::size_t index = found_.lines.size();
      const Line& line = found_.lines.emplace_back(record);
      found_.offsets.push_back(start.size() - reader.rest().size());
      if (line.figures > 0 && line.line > stated_line() && !is_comment(line)) {
        if (!is_open || !blocks.back().shape.fits(line)) {
          blocks.push_back({.first = index});
        }
        blocks.back().add(index, line);
        is_open = true;
      } else if (std::ranges::count(line.kinds, CellKind::word) > 0) {
        is_open = false;
      }
    }
    found_.is_certain = reader.line() > last_line || std::ranges::any_of(blocks, &Block::is_long);
    return blocks;
  }

  /// A word in place of a reading does not end a table.
  static bool is_akin(const Shape& shape, const Line& line) {
    return shape.agrees(line) || (line.cells.size() == shape.cells() && is_figure(line.kind(0)) &&
                                  line.kind(0) == shape.kind(0));
  }

  /// A block without a header goes on with the last table of its shape.
  [[nodiscard]] bool goes_on(const Block& table, const Block& block) const {
    if (block.header) {
      return table.header && table.header->names == block.header->names;
    }
    const Line& line = found_.lines[block.first];
    const bool is_adjacent = table.last + 1 == block.first;
    return (table.shape.fits(line) && (table.header || table.shape.rows() >= fewest_rows)) ||
           (is_adjacent && table.header && is_akin(table.shape, line));
  }

  /// A few labelled rows under readings, without a header of their own.
  [[nodiscard]] bool is_footer(const Block& block) const {
    constexpr std::size_t most_rows = 10;
    if (tables_.empty() || !block.starts_with_words() || block.shape.rows() > most_rows) {
      return false;
    }
    const Block& table = tables_.back();
    return !table.starts_with_words() && table.shape.cells() == block.shape.cells() &&
           (!block.header || goes_on(table, block));
  }

  void join(Block block) {
    if (is_footer(block)) {
      return;
    }
    const auto table = std::ranges::find_if(tables_.rbegin(), tables_.rend(),
                                            [&](const Block& one) { return goes_on(one, block); });
    if (table == tables_.rend()) {
      tables_.push_back(std::move(block));
      return;
    }
    const bool is_alike = is_akin(table->shape, found_.lines[block.first]);
    // Under one header, the lesser of two shapes is that of notes or settings.
    if (block.has_header_of(*table) && block.weight() > table->weight() &&
        (!is_alike || table->is_labelled() || (block.has_units() && !table->has_units()))) {
      *table = std::move(block);
    } else if (is_alike) {
      table->add(block);
    }
  }

  void choose(HeaderSearch& search) {
    // Settings may name the channels too.
    const auto heaviest = std::ranges::max_element(tables_, {}, &Block::weight);
    for (Block& table : tables_) {
      if (table.header && table.starts_with_words() && 100 * table.weight() < heaviest->weight()) {
        table.header->named = 0;
      }
    }
    const auto best = std::ranges::max_element(tables_, {}, &Block::rank);
    best_ = best != tables_.end() ? *best : Block{.first = found_.lines.size()};
    if (stated_line() > 0) {
      choose_below_stated_line(search);
    } else if (tables_.empty()) {
      choose_header_alone(search);
    } else {
      weigh_rivals();
    }
    if (hints_->header_line == 0) {
      best_.first = best_.header ? best_.header->first : best_.first;
      best_.header.reset();
    }
  }

  void choose_below_stated_line(HeaderSearch& search) {
    const auto line = std::ranges::find(found_.lines, stated_line(), &Line::line);
    if (line == found_.lines.end() || line->is_blank()) {
      best_ = {.first = found_.lines.size()};
      return;
    }
    const auto index = static_cast<std::size_t>(line - found_.lines.begin());
    const auto own = std::ranges::find_if(tables_, [&](const Block& table) {
      return !table.is_labelled() && table.shape.width() == line->width();
    });
    const auto headed = std::ranges::find_if(
        tables_, [&](const Block& table) { return table.header && table.header->index == index; });
    if (headed != tables_.end() && (!headed->is_labelled() || own == tables_.end())) {
      best_ = *headed;
    } else if (own != tables_.end()) {
      best_ = *own;
    }
    best_.header = search.at(index, tables_.empty() ? index + 1 : best_.first, best_.shape);
  }

  /// In a log without a single figure.
  void choose_header_alone(HeaderSearch& search) {
    for (std::size_t index = 0; index < std::min(found_.lines.size(), longest_preamble); ++index) {
      Header header = search.at(index, index + 1, {});
      if (!header.names.empty() && (!best_.header || header.named > best_.named())) {
        best_.header = std::move(header);
      }
    }
  }

  /// As where two logs of one instrument were joined.
  static bool are_twins(const Block& a, const Block& b) {
    return a.header && b.header && !a.is_labelled() && a.shape.width() == b.shape.width() &&
           a.header->names.size() == b.header->names.size() &&
           (a.header->names.front() == b.header->names.front() ||
            (a.named() > 0 && a.named() == b.named()));
  }

  void weigh_rivals() {
    // The reader then refuses the second header.
    if (const auto twin =
            std::ranges::find_if(tables_, [&](const Block& one) { return are_twins(one, best_); });
        twin != tables_.end() && twin->first < best_.first) {
      best_ = *twin;
    }
    for (const Block& other : tables_) {
      if (other.first == best_.first || are_twins(other, best_)) {
        continue;
      }
      const bool is_table = other.shape.rows() >= fewest_rows;
      const bool is_within = other.first > best_.first && other.last < best_.last;
      if (is_table && !is_within && other.named() == best_.named() &&
          2 * other.weight() >= best_.weight() && !best_.is_long() && hints_->header_line != 0) {
        doubt(other.first < best_.first ? other : best_, other.first < best_.first ? best_ : other);
      }
      const bool may_head_it = other.shape.cells() == best_.shape.cells() && !best_.header &&
                               other.last + 1 == best_.first;
      if (other.first < best_.first &&
          ((is_table && !other.starts_with_words()) || (other.header && may_head_it))) {
        found_.remarks.push_back(
            {line_of(other), fmt::format("a smaller table is passed over, {}; to read it, give {}",
                                         extent(other), remedy(other))});
      }
    }
  }

  [[nodiscard]] std::string extent(const Block& table) const {
    return fmt::format("lines {} to {}", line_of(table), found_.lines[table.last].line);
  }

  [[nodiscard]] std::string remedy(const Block& table) const {
    return table.header ? hints_->spelt("headerLine", std::to_string(line_of(table)))
                        : "it a row of names";
  }

  void doubt(const Block& upper, const Block& lower) {
    found_.doubt = fmt::format(
        "{}: the readings could be in {} or in {}; give {} for the first, or {} for the second",
        line_of(upper), extent(upper), extent(lower), remedy(upper), remedy(lower));
  }

  const Hints* hints_;
  FoundTable found_;
  std::vector<Block> tables_;
  Block best_;
};

}  // namespace

FoundTable find_table(std::string_view start, const Wanted& wanted, const IsUnit& is_unit,
                      const Hints& hints) {
  std::vector<Attempt> attempts = transformed(separators_to_try(start), [&](char separator) {
    return Attempt(start, separator, wanted, is_unit, hints);
  });
  Attempt& single = attempts.front();
  const auto commas = std::ranges::find_if(
      attempts, [&](const Attempt& one) { return one.splits_numbers_of(single); });
  if (commas == attempts.end()) {
    return std::ranges::max_element(attempts, {}, &Attempt::rank)->take();
  }
  const auto has_two = commas->has_two_columns(is_unit);
  const bool is_settled = has_two || single.has_header();
  FoundTable found = (has_two.value_or(false) ? *commas : single).take();
  if (!is_settled) {
    found.doubt = fmt::format(
        "{}: each row could be two whole numbers, or one with a decimal comma; give {} for two, or "
        "{} for one",
        found.lines[found.first].line, hints.spelt("decimal", "point"),
        hints.spelt("decimal", "comma"));
  }
  return found;
}

}  // namespace leafwise::logs
