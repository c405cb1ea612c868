#include "teds/xml/fields.hpp"

#include <algorithm>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

double read_dof(std::string_view written) {
  const std::string word = text::lower(text::trim(written));
  return word == "inf" || word == "infinite" || word == "∞" ? infinite_dof : text::number(written);
}

}  // namespace

std::string Fields::subject() const {
  return has("name") ? element_.name + " " + text::quote(text("name")) : element_.name;
}

void Fields::error(const std::string& message, const char* code) {
  is_sound_ = false;
  diagnostics_.error(element_.place, code, fmt::format("{}: {}", subject(), message));
}

void Fields::doubt(const std::string& message) {
  doubt_ = fmt::format("{}: {}", subject(), message);
  diagnostics_.warning(element_.place, "doubtful", doubt_);
}

void Fields::missing(const std::string& message) {
  is_sound_ = false;
  if (!element_.is_faulty) {
    error(message, "missing-field");
  }
}

void Fields::report(const Attribute& attribute, const std::string& message) {
  is_sound_ = false;
  const std::string written = text::quote(attribute.value);
  const std::string what = message.starts_with(written)
                               ? attribute.name + "=" + message
                               : fmt::format("{}={}: {}", attribute.name, written, message);
  diagnostics_.error({element_.place.file, attribute.line}, "bad-value",
                     fmt::format("{}: {}", subject(), what));
}

std::optional<double> Fields::number(std::string_view name) {
  return read(name, text::number);
}

Unit Fields::unit() {
  return read("unit", parse_unit).value_or(Unit{});
}

std::optional<std::size_t> Fields::choice(std::string_view name,
                                          const std::vector<std::string>& words) {
  return read(name, [&](std::string_view written) {
    const auto found = std::ranges::find(words, text::lower(text::trim(written)));
    if (found == words.end()) {
      refuse("{} is not known; {}", text::quote(written), text::suggest(written, words));
    }
    return static_cast<std::size_t>(found - words.begin());
  });
}

Size Fields::shape(const std::string& form) {
  const auto chosen = choice("distribution", {"normal", "rectangular", "triangular", "arcsine"});
  const auto usual = form == "limit" ? Distribution::rectangular : Distribution::normal;
  const Distribution distribution = chosen ? static_cast<Distribution>(*chosen) : usual;
  const double dof = read("dof", read_dof).value_or(infinite_dof);
  if (form != "expanded") {
    if (has("k") || has("probability")) {
      refuse(
          "k and probability go with expanded, not with {}; write expanded=\"…\", or remove them",
          form);
    }
    return form == "limit" ? Size::limit(1, distribution, dof)
                           : Size::standard(1, distribution, dof);
  }
  if (has("k") == has("probability")) {
    refuse("expanded={} needs either k or probability; give one of them, as the certificate does",
           text::quote(text(form)));
  }
  const auto probability = read("probability", text::probability);
  if (const double k = number("k").value_or(0); k >= 50 && k < 100 && !has("dof")) {
    doubt(fmt::format(
        R"(k="{0}" was read as a coverage factor; write probability="{0}%", or else standard="…")",
        text("k")));
  }
  return probability ? Size::expanded_at(1, *probability, distribution, dof)
                     : Size::expanded(1, number("k").value_or(1), distribution, dof);
}

std::optional<StatedSize> Fields::size(const Unit* owner) {
  std::vector<std::string> forms{"standard", "expanded", "limit"};
  std::erase_if(forms, [&](const std::string& form) { return !has(form); });
  if (forms.empty()) {
    for (const char* attribute : {"k", "probability", "distribution", "dof", "label"}) {
      if (has(attribute)) {
        missing(fmt::format("it has {} but no size; add standard, expanded or limit", attribute));
        break;
      }
    }
    return std::nullopt;
  }
  if (forms.size() > 1) {
    error(fmt::format("it has {}, and a size is only one of them; keep one", text::list(forms)));
    return std::nullopt;
  }
  const auto phrase = read(forms.front(), [&](std::string_view written) {
    return owner != nullptr ? SizePhrase::parse(written, *owner) : SizePhrase::parse_ratio(written);
  });
  if (phrase && !phrase->doubt().empty()) {
    doubt(fmt::format("{}={}: {}", forms.front(), text::quote(phrase->text()), phrase->doubt()));
  }
  try {
    const Size unit_size = shape(forms.front());
    return phrase ? std::optional(StatedSize{forms.front(), *phrase, unit_size}) : std::nullopt;
  } catch (const Refusal& refusal) {
    missing(refusal.what());
    return std::nullopt;
  }
}

std::optional<Size> Fields::size_at(double value, const Unit& owner, const Basis& basis) {
  const auto stated = size(&owner);
  if (!stated) {
    return std::nullopt;
  }
  return read(stated->form, [&](std::string_view) {
    return stated->shape.times(greatest(stated->phrase.resolve(basis), value));
  });
}

}  // namespace leafwise::teds
