#include "teds/xml/read_rig.hpp"

#include <filesystem>

#include <set>

#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/measure/result.hpp"
#include "teds/gtc/archive.hpp"
#include "teds/xml/digit_groups.hpp"
#include "teds/xml/fields.hpp"
#include "teds/xml/read_model.hpp"

namespace leafwise::teds {
namespace {

/// Each pair of them has a correlation.
constexpr std::size_t most_series = 250;

std::string default_name(const std::filesystem::path& file) {
  return text::lower(file.stem().string()) == "rig"
             ? std::filesystem::absolute(file).lexically_normal().parent_path().filename().string()
             : file.stem().string();
}

Coverage read_coverage(Fields& fields) {
  Coverage coverage{.k = fields.number("k")};
  coverage.probability =
      fields.read("probability", text::probability).value_or(coverage.probability);
  try {
    if (fields.has("k") && fields.has("probability")) {
      refuse("it has both k and probability, and each fixes the other; keep one");
    }
    check(coverage);
  } catch (const Refusal& refusal) {
    fields.error(refusal.what());
  }
  return coverage;
}

std::optional<Series> read_series(const Element& element, Diagnostics& diagnostics) {
  Fields fields(element, diagnostics);
  Series series{fields.place(), fields.text("name"), fields.unit()};
  for (const std::string& word : text::words(element.text)) {
    try {
      series.values.push_back(text::number(word));
    } catch (const Refusal& refusal) {
      fields.error(fmt::format("{}, with spaces between them", refusal.what()));
    }
  }
  if (fields.is_sound() && series.values.size() < 2) {
    fields.error("a scatter needs two numbers or more; add readings, or make it a Quantity");
  }
  return fields.is_usable() ? std::optional(series) : std::nullopt;
}

/// All series keep one length, so their digits are joined only where that leaves them one.
void join_digit_groups(const Element& element, std::vector<Series>& all, Diagnostics& diagnostics) {
  std::vector<std::optional<std::vector<double>>> joined;
  std::set<std::size_t> lengths;
  for (std::size_t i = 0; i < all.size(); ++i) {
    joined.push_back(read_in_groups(text::words(element.children[i].text), all[i].values));
    lengths.insert(joined.back().value_or(all[i].values).size());
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (auto& readings = joined[i]) {
      Fields fields(element.children[i], diagnostics);
      const std::size_t words = all[i].values.size();
      if (lengths.size() == 1) {
        all[i].values = *readings;
      }
      fields.doubt(fmt::format(
          "its {} numbers could be {} readings with their digits in groups, and were read as {}; "
          "write each reading without a space, or else give each a decimal point",
          words, readings->size(), all[i].values.size()));
      all[i].doubt = fields.doubt();
    }
  }
}

void read_observations(const Element& element, Rig& rig, Diagnostics& diagnostics) {
  std::vector<Series> all;
  if (element.children.size() > most_series) {
    diagnostics.error(element.place, "bad-value",
                      fmt::format("Observations: {} series are beyond the limit of {}; give those "
                                  "that are not simultaneous an Observations each",
                                  element.children.size(), most_series));
  }
  for (const Element& child : element.children) {
    auto series = read_series(child, diagnostics);
    Fields fields(child, diagnostics);
    if (series && !all.empty() && series->values.size() != all.front().values.size()) {
      fields.error(fmt::format(
          "it has {} numbers and {} has {}, but the series of one Observations "
          "are simultaneous; give each its own Observations if they are not",
          series->values.size(), text::quote(all.front().name), all.front().values.size()));
    }
    if (series && fields.is_sound() && element.children.size() <= most_series) {
      all.push_back(std::move(*series));
    } else {
      rig.model.faulty_names.push_back(fields.text("name"));
    }
  }
  if (all.size() == element.children.size()) {
    join_digit_groups(element, all, diagnostics);
  }
  rig.observations.push_back(std::move(all));
}

void read_import(const Element& element, Rig& rig, Diagnostics& diagnostics) {
  Fields fields(element, diagnostics);
  Archived archived{fields.place(), fields.text("name"), fields.unit(),
                    std::filesystem::path(element.place.file).parent_path() / fields.text("file")};
  rig.archives.push_back(archived.file);
  const auto read = [&] {
    const std::string tag = fields.has("tag") ? fields.text("tag") : archived.name;
    gtc::Number number = gtc::read(text::read_file(archived.file), tag, archived.file.stem());
    archived.value = number.value;
    archived.components = std::move(number.components);
  };
  if (fields.is_usable() &&
      diagnostics.attempt(element.place, "bad-import", "Import " + text::quote(fields.text("file")),
                          read)) {
    rig.archived.push_back(std::move(archived));
  } else {
    rig.model.faulty_names.push_back(archived.name);
  }
}

void read_measurand(const Element& element, Rig& rig, Diagnostics& diagnostics) {
  Fields fields(element, diagnostics);
  auto expression =
      fields.text("expression").empty()
          ? std::nullopt
          : fields.read("expression", [](std::string_view text) { return Expression(text); });
  const auto unit = fields.text("unit").empty() ? std::nullopt : fields.read("unit", parse_unit);
  const bool is_usable = fields.is_usable();
  const Tolerance tolerance{fields.number("lower"), fields.number("upper"),
                            fields.read("accept", accepted_warnings).value_or(0)};
  if (tolerance.lower && tolerance.upper && *tolerance.lower >= *tolerance.upper) {
    fields.error(fmt::format(R"(lower="{}" is not below upper="{}"; check the limits)",
                             fields.text("lower"), fields.text("upper")),
                 "limits-order");
  }
  if (expression && is_usable) {
    rig.measurands.push_back(
        {fields.place(), fields.text("name"), std::move(*expression), unit, tolerance});
  } else {
    rig.model.faulty_names.push_back(fields.text("name"));
  }
}

}  // namespace

std::optional<Rig> read_rig(Element root, Diagnostics& diagnostics) {
  if (!conform(root, rig_type(), diagnostics)) {
    return std::nullopt;
  }
  Fields fields(root, diagnostics);
  Rig rig{root.place, fields.text("name"), fields.text("description"), read_coverage(fields),
          read_model(root, diagnostics)};
  if (rig.name.empty()) {
    rig.name = default_name(root.place.file);
  }
  for (const Element& element : root.children) {
    if (element.name == "Observations") {
      read_observations(element, rig, diagnostics);
    } else if (element.name == "Import") {
      read_import(element, rig, diagnostics);
    } else if (element.name == "Measurand") {
      read_measurand(element, rig, diagnostics);
    }
  }
  if (root.child("Measurand") == nullptr) {
    fields.missing(R"(it measures nothing; add <Measurand name="…" expression="…"/>)");
  }
  return rig;
}

}  // namespace leafwise::teds
