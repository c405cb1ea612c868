#pragma once

// The words that a data sheet or a log uses for something else than UDUNITS does.

#include <string>
#include <vector>

#include "framework/units/unit.hpp"

namespace leafwise {

/// What the word may mean, the usual first. None if UDUNITS reads it as engineers do.
std::vector<Meaning> meanings_of(const std::string& word);

/// The meanings of `written`, from their spellings. The first is the usual one.
std::vector<Meaning> rival_meanings(const std::string& written,
                                    const std::vector<std::string>& spellings);
/// One meaning, which nobody may have meant: `doubt` holds wherever it does not cancel.
std::vector<Meaning> doubted_meaning(const std::string& written, const std::string& spelling,
                                     const std::string& doubt);
/// Says that `written` was taken as UDUNITS takes it, which is `literal`.
std::string explain_literal(const std::string& written, const Unit& literal);

}  // namespace leafwise
