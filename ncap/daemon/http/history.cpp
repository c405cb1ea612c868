#include "ncap/daemon/http/history.hpp"

#include <algorithm>

#include "common/text/json.hpp"
#include "ncap/daemon/record/export.hpp"

namespace leafwise::ncap::http {
namespace {

using text::Json;

constexpr unsigned usual_limit = 1000;
constexpr unsigned highest_limit = 10'000;
/// Other requests wait meanwhile.
constexpr std::chrono::milliseconds time_to_search{500};

std::optional<Time> time_of(const Target& target, const char* name,
                            Time (*read)(std::string_view)) {
  try {
    // The + of a zone arrives as a space unless it is escaped.
    std::string written = target.one(name).value_or("");
    if (const std::size_t space = written.rfind(' '); space != std::string::npos && space > 10) {
      written[space] = '+';
    }
    return written.empty() ? std::nullopt : std::optional(read(written));
  } catch (const Refusal& refusal) {
    throw Failure(400, fmt::format("{}: {}", name, refusal.what()));
  }
}

Json latest_results(RecordReader& record, const RecordReader::Names& names, const Period& period,
                    unsigned limit) {
  Json list = Json::array();
  bool is_truncated = false;
  try {
    record.results(names, period, RecordReader::Order::latest_first,
                   [&](Time time, const Outcome& outcome) {
                     is_truncated = list.size() >= limit;
                     if (!is_truncated) {
                       list.push_back(past_json(time, outcome));
                     }
                     return !is_truncated;
                   });
  } catch (const sqlite::Error& error) {
    if (error.kind != sqlite::Error::Kind::interrupted) {
      throw;
    }
    is_truncated = true;
  }
  std::ranges::reverse(list.get_ref<Json::array_t&>());
  return {{"truncated", is_truncated}, {"results", std::move(list)}};
}

}  // namespace

Json history_json(const Target& target, const View& view) {
  target.allow_only({"result", "from", "to", "limit", "at"});
  const RecordReader::Names names = target.all("result");
  const Period period{time_of(target, "from", text::date), time_of(target, "to", text::end_date)};
  const auto at = time_of(target, "at", text::end_date);
  const unsigned limit = target.number("limit", highest_limit).value_or(usual_limit);
  std::optional<RecordReader> record;
  try {
    record.emplace(view.record).allow(time_to_search);
    if (!at) {
      return latest_results(*record, names, period, limit);
    }
    if (const auto explanation = record->explain(names, {period.from, at})) {
      return past_json(*explanation);
    }
    throw Failure(404, "the record has no such result at or before that time; give a later one");
  } catch (const sqlite::Error& error) {
    throw Failure(503, fmt::format("cannot read the record ({}); use ncap history", error.what()));
  } catch (const Refusal& refusal) {
    const auto is_present = [&](const std::string& name) {
      return std::ranges::any_of(view.sample->report.outcomes,
                                 [&](const Outcome& one) { return one.result.name == name; });
    };
    // A result may be so new that the record has not had it yet.
    if (record && !at && !names.empty() && std::ranges::all_of(names, is_present)) {
      return {{"truncated", names.size() > 1}, {"results", Json::array()}};
    }
    throw Failure(record ? 404 : 503, refusal.what());
  }
}

}  // namespace leafwise::ncap::http
