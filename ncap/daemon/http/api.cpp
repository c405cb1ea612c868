#include "ncap/daemon/http/api.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/text/json.hpp"
#include "common/text/words.hpp"
#include "ncap/daemon/http/assets.hpp"
#include "ncap/daemon/http/dot0_services.hpp"
#include "ncap/daemon/http/history.hpp"
#include "ncap/daemon/http/metrics.hpp"
#include "ncap/daemon/http/status.hpp"
#include "ncap/output/json.hpp"

namespace leafwise::ncap::http {
namespace {

using text::Json;

Response json_response(const Json& json, unsigned status = 200) {
  return {status, "application/json", text::dump_in_one_line(json) + "\n"};
}

Response asset_response(std::string_view name) {
  static const std::map<std::string_view, std::string> types{
      {".css", "text/css; charset=utf-8"},
      {".html", "text/html; charset=utf-8"},
      {".js", "text/javascript; charset=utf-8"},
      {".json", "application/json"},
      {".svg", "image/svg+xml"}};
  const auto asset = std::ranges::find(assets(), name, &Asset::name);
  if (asset == assets().end()) {
    throw Failure(404, "the dashboard has no such file");
  }
  return {200, types.at(name.substr(name.rfind('.'))), std::string(asset->content)};
}

const Outcome& outcome_named(const std::string& name, const PublishedSample& sample) {
  std::vector<std::string> names;
  for (const Outcome& outcome : sample.report.outcomes) {
    if (outcome.result.name == name) {
      return outcome;
    }
    names.push_back(outcome.result.name);
  }
  throw Failure(
      404, fmt::format("no result is named {}; {}", text::quote(name), text::suggest(name, names)));
}

void check_is_known(const std::string& label, const PublishedSample& sample) {
  std::vector<std::string> labels =
      transformed(sample.configuration->assembly.leaves, &Leaf::label);
  // Means and tares make leaves of their own.
  for (const Outcome& outcome : sample.report.outcomes) {
    std::ranges::transform(outcome.result.budget, std::back_inserter(labels), &BudgetEntry::label);
  }
  if (std::ranges::find(labels, label) == labels.end()) {
    std::ranges::sort(labels);
    labels.erase(std::ranges::unique(labels).begin(), labels.end());
    throw Failure(404, fmt::format("no leaf is labelled {}; {}", text::quote(label),
                                   text::suggest(label, labels)));
  }
}

/// Hall's uncertainty(label).
Response component_response(const Target& target, const View& view) {
  const Outcome& outcome = outcome_named(target.segments[3], *view.sample);
  const auto label = target.one("label");
  if (!label) {
    throw Failure(400, "the parameter label is absent; give the label of a leaf");
  }
  // Without a value there is no component, and 0 would say that the leaf does not matter.
  const double component = outcome.result.status < Status::overload
                               ? component_of(*label, outcome.components)
                               : no_value;
  if (component == 0 || std::isnan(component)) {
    check_is_known(*label, *view.sample);
  }
  return json_response({{"label", *label}, {"component", component}});
}

Response result_response(const Target& target, const View& view) {
  const PublishedSample& sample = *view.sample;
  return json_response(result_json(sample.report.time, outcome_named(target.segments[3], sample)));
}

Response health_response(const Target& /*target*/, const View& view) {
  const Json json = health_json(view);
  return json_response(json, json.at("status") == "failing" ? 503 : 200);
}

struct Route {
  /// A segment in braces stands for any.
  std::string path;
  std::function<Response(const Target&, const View&)> answer;

  [[nodiscard]] bool takes(const Target& target) const {
    return std::ranges::equal(Target(path).segments, target.segments,
                              [](const std::string& wanted, const std::string& given) {
                                return wanted == given || wanted.starts_with('{');
                              });
  }
};

class Api final : public Service {
 public:
  explicit Api(std::function<View()> look) : look_(std::move(look)) {}

  Response answer(const Request& request) override {
    const View view = look_();
    if (auto response = turn_away(request, view.access)) {
      return std::move(*response);
    }
    if (request.method != "GET" && request.method != "HEAD") {
      Response response = error_response(405, "the daemon only reads; use GET");
      response.fields = {{"Allow", "GET, HEAD"}};
      return response;
    }
    try {
      return route(Target(request.target), view);
    } catch (const Failure& failure) {
      return error_response(failure.status, failure.what());
    } catch (const std::exception& error) {
      return error_response(500, error.what());
    }
  }

  Event latest_event() override { return results_of(*look_().sample); }

 private:
  /// Written once for all clients.
  const Event& results_of(const PublishedSample& sample) {
    if (results_.id != sample.number) {
      results_ = {sample.number, std::make_shared<const std::string>(
                                     text::dump_in_one_line(report_json(sample.report)))};
    }
    return results_;
  }

  [[nodiscard]] Response route(const Target& target, const View& view) const {
    if (!target.segments.empty() && target.segments.front() == "1451") {
      return answer_dot0(target, *view.sample);
    }
    std::vector<std::string> paths = dot0_paths();
    for (const Route& one : routes_) {
      if (one.takes(target)) {
        return one.answer(target, view);
      }
      paths.push_back(one.path);
    }
    return json_response({{"error", "there is no such route; use one of these"}, {"routes", paths}},
                         404);
  }

  std::function<View()> look_;
  Event results_;
  std::vector<Route> routes_{
      {"/", [](const Target&, const View&) { return asset_response("index.html"); }},
      {"/dashboard/{file}",
       [](const Target& target, const View&) { return asset_response(target.segments[1]); }},
      {"/api/v1/results",
       [this](const Target&, const View& view) {
         return Response{200, "application/json", *results_of(*view.sample).data + "\n"};
       }},
      {"/api/v1/results/{name}", result_response},
      {"/api/v1/results/{name}/uncertainty", component_response},
      {"/api/v1/tree",
       [](const Target&, const View& view) {
         return json_response(tree_json(*view.sample->configuration));
       }},
      {"/api/v1/devices",
       [](const Target&, const View& view) { return json_response(devices_json(view)); }},
      {"/api/v1/diagnostics",
       [](const Target&, const View& view) { return json_response(diagnostics_json(view)); }},
      {"/api/v1/history",
       [](const Target& target, const View& view) {
         return json_response(history_json(target, view));
       }},
      {"/api/v1/stream",
       [](const Target&, const View&) {
         return Response{.content_type = "text/event-stream", .is_stream = true};
       }},
      {"/api/v1/openapi.json",
       [](const Target&, const View&) { return asset_response("openapi.json"); }},
      {"/metrics",
       [](const Target&, const View& view) {
         return Response{200, "text/plain; version=0.0.4; charset=utf-8", metrics(view)};
       }},
      {"/healthz", health_response}};
};

}  // namespace

std::unique_ptr<Service> make_api(std::function<View()> look) {
  return std::make_unique<Api>(std::move(look));
}

}  // namespace leafwise::ncap::http
