#include "teds/model/error_terms.hpp"

#include <algorithm>

#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

bool has_part_of_reading(const std::vector<Amount>& amounts) {
  return std::ranges::any_of(amounts, [](const Amount& amount) { return amount.of_reading != 0; });
}

class StageBuilder {
 public:
  StageBuilder(const Accuracy& accuracy, const Basis& limits, Diagnostics& diagnostics)
      : accuracy_(accuracy), limits_(limits), diagnostics_(diagnostics) {}

  std::vector<ErrorTerm> build() {
    for (const Term& term : accuracy_.terms) {
      if (!term.linearity || accuracy_.ranges.empty()) {
        add(term, std::nullopt);
        continue;
      }
      // A total error promises nothing from one range to another.
      for (std::size_t range = 0; range < accuracy_.ranges.size(); ++range) {
        add(term, range);
      }
    }
    for (std::size_t range = 0; range < accuracy_.ranges.size(); ++range) {
      for (const Term& term : accuracy_.ranges[range].terms) {
        add(term, range);
      }
    }
    return std::move(terms_);
  }

 private:
  /// Those of one kind in the range, or else those outside all ranges.
  [[nodiscard]] std::vector<const Term*> beside(std::size_t range, TermKind kind) const {
    std::vector<const Term*> found;
    const auto collect = [&](const std::vector<Term>& terms) {
      for (const Term& term : terms) {
        if (term.kind == kind) {
          found.push_back(&term);
        }
      }
    };
    if (!accuracy_.ranges.empty()) {
      collect(accuracy_.ranges[range].terms);
    }
    if (found.empty()) {
      collect(accuracy_.terms);
    }
    return found;
  }

  [[nodiscard]] Basis basis(const Term& term, std::size_t range) const {
    Basis basis = limits_;
    if (!accuracy_.ranges.empty()) {
      basis.range = accuracy_.ranges[range].up_to;
    }
    const auto resolutions = beside(range, TermKind::resolution);
    if (term.kind != TermKind::resolution && resolutions.size() == 1) {
      basis.step = greatest(resolutions.front()->size.phrase.resolve(basis), 0);
    }
    return basis;
  }

  void add(const Term& term, std::optional<std::size_t> only) {
    const std::string subject =
        fmt::format("{} {}", term.element, text::quote(term.size.phrase.text()));
    diagnostics_.attempt(term.place, "bad-size", subject, [&] {
      ErrorTerm resolved{term.place,        term.kind,       term.name,
                         term.global_label, term.size.shape, only};
      resolved.doubt = term.doubt;
      resolved.amounts.resize(accuracy_.range_count());
      for (std::size_t range = 0; range < accuracy_.range_count(); ++range) {
        if (!only || range == *only) {
          resolved.amounts[range] = term.size.phrase.resolve(basis(term, range));
          check(term, resolved.amounts[range]);
        }
      }
      if (term.linearity) {
        split_total(term, *term.linearity, resolved);
      } else {
        terms_.push_back(std::move(resolved));
      }
    });
  }

  void check(const Term& term, const std::vector<Amount>& amounts) const {
    const bool is_shared =
        !term.global_label.empty() || (term.kind == TermKind::offset && !accuracy_.name.empty());
    if (term.kind != TermKind::gain && is_shared && has_part_of_reading(amounts)) {
      refuse(
          "a shared error cannot be sized \"of reading\", since a magnitude would cancel between "
          "+5 V and -5 V; make that part a Gain");
    }
    if (term.kind == TermKind::resolution &&
        (has_part_of_reading(amounts) || greatest(amounts, 0) <= 0)) {
      refuse("a step is a fixed amount above 0; give it as a number in the channel's unit");
    }
  }

  void split_total(const Term& term, const SizePhrase& linearity, const ErrorTerm& total) {
    const std::size_t range = total.range.value_or(0);
    const Basis from = basis(term, range);
    const std::vector<Amount> curve = linearity.resolve(from);
    if (total.amounts[range].size() > 1 || curve.size() > 1) {
      refuse("\"or\" cannot be split into offset and gain; state one sum, or leave linearity out");
    }
    if (!term.global_label.empty()) {
      refuse(
          "with linearity it makes three leaves, which one label cannot name; state Offset, Gain "
          "and Linearity, each with its label");
    }
    const Amount stated = total.amounts[range].front();
    const double gain = gain_behind(stated, range_of(from, "the range for its gain"));
    const auto part = [&](TermKind kind, const std::string& name, Amount amount) {
      ErrorTerm& added = terms_.emplace_back(total);
      added.kind = kind;
      added.name = term.name == "total" ? name : term.name + "." + name;
      added.amounts[range] = {amount};
    };
    part(TermKind::offset, "offset", {stated.absolute, 0});
    part(TermKind::gain, "gain", {0, gain});
    part(TermKind::linearity, "linearity", curve.front());
    if (beside(range, TermKind::noise).empty() && beside(range, TermKind::resolution).empty()) {
      diagnostics_.warning(term.place, "noise-not-stated",
                           "Total: its offset and gain cancel between readings, but the noise and "
                           "quantisation in it do not; add a Noise or a Resolution beside it");
    }
  }

  const Accuracy& accuracy_;
  const Basis& limits_;
  Diagnostics& diagnostics_;
  std::vector<ErrorTerm> terms_;
};

}  // namespace

Persistence ErrorTerm::persistence() const {
  if (kind == TermKind::noise) {
    return Persistence::fresh;
  }
  return is_shareable() ? Persistence::same : Persistence::unknown;
}

Stage apply_accuracy(const Accuracy& accuracy, const Basis& limits, Diagnostics& diagnostics) {
  return {accuracy, StageBuilder(accuracy, limits, diagnostics).build()};
}

}  // namespace leafwise::teds
