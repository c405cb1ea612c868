#include "common/logs/workbook.hpp"

#include <tinyxml2.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "common/logs/archive.hpp"
#include "common/logs/cell_formats.hpp"
#include "common/logs/spool.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Element = tinyxml2::XMLElement;
using Visit = std::function<void(const Element&)>;

/// In MiB, unpacked: for a sheet, and for each part or row that is held in memory.
constexpr std::size_t largest_sheet = 1024;
constexpr std::size_t largest_part = 64;
/// As in the format.
constexpr std::size_t most_rows = 1'048'576;
constexpr std::size_t most_columns = 16'384;

/// Without the prefix of its namespace, which writers choose as they like.
std::string_view local(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

std::string attribute(const Element& element, std::string_view name) {
  for (const auto* one = element.FirstAttribute(); one != nullptr; one = one->Next()) {
    if (local(one->Name()) == name) {
      return one->Value();
    }
  }
  return "";
}

void for_each(const tinyxml2::XMLNode& parent, std::string_view name, const Visit& visit) {
  for (const Element* one = parent.FirstChildElement(); one != nullptr;
       one = one->NextSiblingElement()) {
    if (local(one->Name()) == name) {
      visit(*one);
    }
  }
}

void parse(tinyxml2::XMLDocument& document, std::string_view xml, const std::string& part) {
  if (document.Parse(xml.data(), xml.size()) != tinyxml2::XML_SUCCESS ||
      document.RootElement() == nullptr) {
    refuse_as_damaged(text::quote(part) + " is no sound XML");
  }
}

/// Of a string, which may come in runs of different fonts.
std::string string_of(const Element& item) {
  std::string all;
  const auto add = [&](const Element& t) { all += t.GetText() != nullptr ? t.GetText() : ""; };
  for_each(item, "t", add);
  for_each(item, "r", [&](const Element& run) { for_each(run, "t", add); });
  all = text::replace_all(std::move(all), "_x000D_", "");
  std::ranges::replace_if(all, text::is_space, ' ');
  return all;
}

/// From 0, for a reference such as "AB7".
std::size_t column_of(std::string_view reference) {
  std::size_t number = 0;
  for (const char c : reference.substr(0, 4)) {
    number = c >= 'A' && c <= 'Z' ? (26 * number) + static_cast<std::size_t>(c - 'A' + 1) : number;
  }
  return number - 1;
}

struct Sheet {
  std::string name;
  std::string part;
  bool is_hidden = false;
  std::size_t cells = 0;
};

class Workbook {
 public:
  explicit Workbook(const Descriptor& file) : archive_(file) {
    const std::string main = "xl/workbook.xml";
    if (!archive_.has(main)) {
      refuse("this archive is no .xlsx workbook; save it as one, or export it as CSV");
    }
    std::map<std::string, std::string> sheet_parts;
    read_whole("xl/_rels/workbook.xml.rels", [&](const Element& root) {
      for_each(root, "Relationship", [&](const Element& one) { follow(one, sheet_parts); });
    });
    read_whole(main, [&](const Element& root) {
      for_each(root, "workbookPr", [&](const Element& one) {
        counts_from_1904_ = text::is_among(attribute(one, "date1904"), "1 true");
      });
      for_each(root, "sheets", [&](const Element& all) {
        for_each(all, "sheet", [&](const Element& one) {
          if (const auto part = sheet_parts.find(attribute(one, "id")); part != sheet_parts.end()) {
            sheets_.push_back({attribute(one, "name"), part->second,
                               text::is_one_of(attribute(one, "state"), "hidden veryHidden")});
          }
        });
      });
    });
    if (sheets_.empty()) {
      refuse_as_damaged("it has no sheet of cells");
    }
  }

  Sheet choose(const Hints& hints, std::vector<Remark>& remarks) {
    const auto names = transformed(sheets_, [](const Sheet& one) { return text::quote(one.name); });
    if (hints.sheet) {
      const auto named = std::ranges::find_if(sheets_, [&](const Sheet& sheet) {
        return text::equal_ignoring_case(text::trim(sheet.name), text::trim(*hints.sheet));
      });
      const std::size_t number = text::try_bare<std::size_t>(*hints.sheet).value_or(0);
      if (named == sheets_.end() && (number == 0 || number > sheets_.size())) {
        refuse("there is no sheet {}; choose {}", text::quote(*hints.sheet),
               text::list(names, "or"));
      }
      return named != sheets_.end() ? *named : sheets_[number - 1];
    }
    if (!std::ranges::all_of(sheets_, &Sheet::is_hidden)) {
      std::erase_if(sheets_, [](const Sheet& sheet) { return sheet.is_hidden; });
    }
    if (sheets_.size() == 1) {
      return sheets_[0];
    }
    for (Sheet& sheet : sheets_) {
      read_rows(sheet.part, [&](const Element& row) {
        for_each(row, "c", [&](const Element& cell) { sheet.cells += cell.NoChildren() ? 0 : 1; });
      });
    }
    std::ranges::stable_sort(sheets_, std::greater(), &Sheet::cells);
    if (2 * sheets_[1].cells >= std::max<std::size_t>(sheets_[0].cells, 1)) {
      refuse("the readings could be on several of the sheets {}; choose one with {}",
             text::list(names), hints.spelt("sheet", "NAME"));
    }
    if (sheets_[1].cells > 0) {
      remarks.push_back(
          {0, fmt::format("of the sheets {}, only {} is read, as the largest; {} settles that",
                          text::list(names), text::quote(sheets_[0].name),
                          hints.spelt("sheet", "NAME"))});
    }
    return sheets_[0];
  }

  void write(const Sheet& sheet, Spool& spool) const {
    std::size_t rows = 0;
    std::size_t size = 0;
    std::vector<std::string> cells;
    read_rows(sheet.part, [&](const Element& row) {
      const auto number = text::try_bare<std::size_t>(attribute(row, "r")).value_or(rows + 1);
      if (number <= rows || number > most_rows) {
        refuse_as_damaged(fmt::format("row {} follows row {}", number, rows));
      }
      spool.add(std::string(number - std::exchange(rows, number) - 1, '\n'));
      read_cells(row, cells);
      const std::string line =
          std::ranges::all_of(cells, &std::string::empty) ? "" : text::join(cells, "\t");
      // One long string may be used in every cell.
      if (size += line.size(); size > largest_sheet << 20U) {
        refuse("the sheet's text is beyond the limit of {} MiB; export it as CSV", largest_sheet);
      }
      spool.add(line + "\n");
    });
  }

 private:
  void read_whole(const std::string& part, const Visit& visit) const {
    std::string xml;
    archive_.read(part, largest_part, [&](std::string_view piece) { xml += piece; });
    tinyxml2::XMLDocument document;
    parse(document, xml, part);
    visit(*document.RootElement());
  }

  void follow(const Element& relationship, std::map<std::string, std::string>& sheet_parts) {
    const std::string target = attribute(relationship, "Target");
    const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    const std::string type = attribute(relationship, "Type");
    if (type.ends_with("/worksheet")) {
      sheet_parts[attribute(relationship, "Id")] = part;
    } else if (type.ends_with("/styles")) {
      read_whole(part, [&](const Element& root) { take_formats(root); });
    } else if (type.ends_with("/sharedStrings") && archive_.has(part)) {
      read_whole(part, [&](const Element& root) {
        for_each(root, "si", [&](const Element& item) { strings_.push_back(string_of(item)); });
      });
    }
  }

  void take_formats(const Element& styles) {
    std::map<int, std::string> codes;
    for_each(styles, "numFmts", [&](const Element& all) {
      for_each(all, "numFmt", [&](const Element& one) {
        codes[one.IntAttribute("numFmtId")] = attribute(one, "formatCode");
      });
    });
    for_each(styles, "cellXfs", [&](const Element& all) {
      for_each(all, "xf", [&](const Element& one) {
        const int id = one.IntAttribute("numFmtId");
        formats_.push_back(format_of(id, codes[id]));
      });
    });
  }

  /// A sheet may be larger than memory, so its rows are parsed a few at a time.
  void read_rows(const std::string& part, const Visit& visit) const {
    std::string xml;
    std::string prefix;
    bool has_begun = false;
    tinyxml2::XMLDocument document;
    archive_.read(part, largest_sheet, [&](std::string_view piece) {
      xml += piece;
      if (const std::size_t at = has_begun ? std::string::npos : xml.find("sheetData>");
          at != std::string::npos) {
        const std::size_t open = xml.rfind('<', at) + 1;
        prefix = xml.substr(open, at - open);
        xml.erase(0, xml.find('>', at) + 1);
        has_begun = true;
      }
      const std::string close = "</" + prefix + "row>";
      const bool may_close = piece.find('>') != std::string_view::npos;
      if (const std::size_t end = has_begun && may_close ? xml.rfind(close) : std::string::npos;
          end != std::string::npos) {
        parse(document, std::string_view(xml).substr(0, end + close.size()), part);
        for_each(document, "row", visit);
        xml.erase(0, end + close.size());
      }
      if (xml.size() > (largest_part << 20U) / 4) {
        refuse("a row is beyond the limit of {} MiB; export the sheet as CSV", largest_part / 4);
      }
    });
    if (xml.find(has_begun ? "</" + prefix + "sheetData>" : "sheetData") == std::string::npos) {
      refuse_as_damaged(text::quote(part) + " ends too soon");
    }
  }

  /// `cells` stays as long as the longest row so far.
  void read_cells(const Element& row, std::vector<std::string>& cells) const {
    std::ranges::fill(cells, "");
    std::size_t next = 0;
    std::size_t size = 0;
    for_each(row, "c", [&](const Element& cell) {
      const std::string reference = attribute(cell, "r");
      const std::size_t column = reference.empty() ? next : column_of(reference);
      std::string content = content_of(cell);
      if (size += content.size(); column >= most_columns || size > largest_part << 20U) {
        refuse_as_damaged("the cell " + text::quote(reference) + " is out of bounds");
      }
      if (!content.empty()) {
        cells.resize(std::max(cells.size(), column + 1));
        // A quote at its start would join cells.
        cells[column] = content.starts_with('"') && !content.ends_with('"')
                            ? '"' + text::replace_all(content, "\"", "\"\"") + '"'
                            : std::move(content);
      }
      next = column + 1;
    });
  }

  [[nodiscard]] std::string content_of(const Element& cell) const {
    const std::string type = attribute(cell, "t");
    std::string value;
    for_each(cell, "v",
             [&](const Element& v) { value = v.GetText() != nullptr ? v.GetText() : ""; });
    for_each(cell, "is", [&](const Element& item) { value = string_of(item); });
    if (type == "s" && !value.empty()) {
      const auto index = text::try_bare<std::size_t>(value);
      if (!index || *index >= strings_.size()) {
        refuse_as_damaged("the cell " + text::quote(attribute(cell, "r")) + " has no string");
      }
      return strings_[*index];
    }
    if (type == "b") {
      return value == "1" ? "TRUE" : "FALSE";
    }
    if (const auto number = text::try_signed(value);
        number && std::isfinite(*number) && (type.empty() || type == "n")) {
      const std::size_t style = cell.UnsignedAttribute("s");
      return cell_text(*number, style < formats_.size() ? formats_[style] : CellFormat(),
                       counts_from_1904_);
    }
    std::ranges::replace_if(value, text::is_space, ' ');
    return value;
  }

  Archive archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<CellFormat> formats_;
  bool counts_from_1904_ = false;
};

}  // namespace

Source read_sheet(const Source& workbook, Hints& hints, std::vector<Remark>& remarks) {
  return about(workbook.name(), [&] {
    Workbook book(workbook.file());
    const Sheet sheet = book.choose(hints, remarks);
    hints.sheet = sheet.name;
    Spool spool;
    book.write(sheet, spool);
    return spool.finish(workbook.name());
  });
}

}  // namespace leafwise::logs
