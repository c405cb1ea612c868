#include "teds/dot4/stream.hpp"

#include <algorithm>

namespace leafwise::teds::dot4 {
namespace {

constexpr unsigned ieee_template = 0;
constexpr unsigned end_of_templates = 3;
constexpr std::size_t first_template_id = 66;
constexpr unsigned character_bits = 7;

const Item selector{"Selector", 2};
const Item template_id{"TemplateID", 8};
const Item extended_end{"ExtendedEndSelector", 1};

/// Follows a layout, for the reader and the writer alike. `take` gives each item's code.
template <class Take>
void walk(const Items& items, const Take& take) {
  for (const Item& item : items) {
    const std::uint32_t code = take(item);
    if (item.type == Type::select && code >= item.cases.size()) {
      refuse("{} has no case {}, so nothing after it can be read; check how the TEDS was written",
             item.name, code);
    }
    const std::uint32_t times = item.type == Type::repeat ? code : 1;
    for (std::uint32_t i = 0; i < times && !item.cases.empty(); ++i) {
      walk(item.cases[item.type == Type::select ? code : 0], take);
    }
  }
}

std::uint32_t code_at(const Bits& bits, std::size_t start, unsigned width) {
  std::uint32_t code = 0;
  for (unsigned i = 0; i < width && start + i < bits.size(); ++i) {
    code |= static_cast<std::uint32_t>(bits[start + i]) << i;
  }
  return code;
}

class Reader {
 public:
  Reader(Bits bits, const std::function<Place(std::size_t)>& locate)
      : teds_{std::move(bits)}, locate_(locate) {}

  Teds read(Diagnostics& diagnostics) {
    try {
      read_templates();
    } catch (const Refusal& refusal) {
      diagnostics.error(locate_(fault_at_), fault_, refusal.what());
    }
    return std::move(teds_);
  }

 private:
  [[nodiscard]] std::size_t left() const { return teds_.bits.size() - teds_.length; }

  std::uint32_t take(const Item& item) {
    fault_at_ = teds_.length;
    if (item.bits > left()) {
      fault_ = "truncated";
      refuse("the TEDS is truncated: {} at bit {} needs {} bits, and {} are left; read it again",
             item.name, teds_.length, item.bits, left());
    }
    const std::uint32_t code = code_at(teds_.bits, teds_.length, item.bits);
    if (item.name == "PhysicalMeasurand" && code < item.names.size()) {
      measurand_ = item.names[code];
    }
    teds_.entries.push_back({&item, code, teds_.length, locate_(teds_.length),
                             item.unit == physical_unit ? measurand_ : item.unit});
    teds_.length += item.bits;
    return code;
  }

  void follow(const Items& items) {
    walk(items, [&](const Item& item) { return take(item); });
  }

  void read_templates() {
    // No flag tells the two versions apart, but their first template's ID lies at the same place.
    const bool is_legacy =
        left() >= first_template_id + template_id.bits &&
        code_at(teds_.bits, first_template_id - selector.bits, selector.bits) == ieee_template &&
        code_at(teds_.bits, first_template_id, template_id.bits) <= last_legacy_template;
    follow(basic_teds(is_legacy));
    for (std::uint32_t kind = take(selector); kind != end_of_templates; kind = take(selector)) {
      const std::uint32_t id = kind == ieee_template ? take(template_id) : 0;
      const Template* layout = kind == ieee_template && (is_legacy || id > last_legacy_template)
                                   ? find_template(id)
                                   : nullptr;
      if (layout == nullptr) {
        fault_ = "unknown-template";
        refuse(
            "{} is unknown, and as a template has no length, the last {} bits cannot be read; ask "
            "the maker for the figures",
            kind == ieee_template ? fmt::format("template {}", id)
                                  : "a manufacturer's own template",
            left());
      }
      teds_.templates.push_back(layout);
      follow(layout->items);
      if (is_legacy) {
        return;
      }
    }
    // Many files stop right after the last selector.
    if (left() > 0 && take(extended_end) == 1) {
      read_user_text();
    }
  }

  void read_user_text() {
    std::string letters;
    for (std::size_t at = teds_.length; at + character_bits <= teds_.bits.size();
         at += character_bits) {
      letters += static_cast<char>(code_at(teds_.bits, at, character_bits));
    }
    letters.resize(letters.find_last_not_of('\0') + 1);
    teds_.length += character_bits * letters.size();
    teds_.user_text = letters;
  }

  Teds teds_;
  const std::function<Place(std::size_t)>& locate_;
  std::string measurand_;
  const char* fault_ = "unknown-case";
  std::size_t fault_at_ = 0;
};

}  // namespace

std::string Entry::text() const {
  if (!value()) {
    return "";
  }
  if (item->type == Type::date) {
    return text::iso_date(first_day + std::chrono::days(code));
  }
  std::string letters;
  for (unsigned shift = 0; item->type == Type::letters && shift < item->bits; shift += 5) {
    letters += std::string_view(" ABCDEFGHIJKLMNOPQRSTUVWXYZ,./_@")[(code >> shift) & 31U];
  }
  return code < item->names.size() ? item->names[code] : letters;
}

const Entry* Teds::find(std::string_view name) const {
  const auto found =
      std::ranges::find_if(entries, [&](const Entry& entry) { return entry.item->name == name; });
  return found == entries.end() ? nullptr : &*found;
}

std::optional<double> Teds::value(std::string_view name) const {
  const Entry* entry = find(name);
  return entry != nullptr ? entry->value() : std::nullopt;
}

Teds read_stream(Bits bits, const std::function<Place(std::size_t)>& locate,
                 Diagnostics& diagnostics) {
  return Reader(std::move(bits), locate).read(diagnostics);
}

Bits write_stream(const std::vector<unsigned>& templates, Values values) {
  Bits bits;
  const auto put = [&](std::uint32_t code, unsigned width) {
    for (unsigned i = 0; i < width; ++i) {
      bits.push_back(((code >> i) & 1U) != 0);
    }
    return code;
  };
  const auto take = [&](const Item& item) {
    const auto [next, end] = values.equal_range(item.name);
    return put(
        encode(item, next == end ? std::nullopt : std::optional(values.extract(next).mapped())),
        item.bits);
  };
  const bool is_legacy = templates.front() <= last_legacy_template;
  walk(basic_teds(is_legacy), take);
  for (const unsigned id : templates) {
    put(ieee_template, selector.bits);
    put(id, template_id.bits);
    walk(find_template(id)->items, take);
  }
  if (!is_legacy) {
    put(end_of_templates, selector.bits);
    put(1, extended_end.bits);
  }
  return bits;
}

}  // namespace leafwise::teds::dot4
