#pragma once

// What a merge has added, as a user would have typed it. `teds convert` and the record need that.

#include "teds/merge.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// Adds to the draft's own element, which is in its canonical spelling.
void write_merged(const ChannelDraft& draft, Element& channel);
/// An element that has points keeps them.
void write_calibration(const Calibration& calibration, Element& element);

/// The channel's Accuracy on the value, which is added if there is none.
Element& accuracy_on_value(Element& channel);

}  // namespace leafwise::teds
