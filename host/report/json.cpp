// Everything that --json prints. Keys may be added, but never renamed or removed.
#include <cmath>
#include <nlohmann/json.hpp>

#include "host/report/format.hpp"
#include "rarenet/info.hpp"
#include "rarenet/markov.hpp"

namespace rarenet {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json header() { return {{"schema_version", 1}, {"version", version()}}; }

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// The logarithm of zero is infinite, which is written as null.
void put(Json& json, const std::string& key, const std::optional<Magnitude>& number) {
  json[key] = number ? Json(number->value) : Json();
  json["log10_" + key] = number ? Json(number->log10) : Json();
}

void put(Json& json, const std::string& key, const Interval& interval) {
  json[key] = {interval.low.value, interval.high.value};
  json["log10_" + key] = {interval.low.log10, interval.high.log10};
}

Json run_json(const RunSummary& run, const std::string& quantity,
              const std::optional<Magnitude>& value) {
  constexpr std::array kStopReasons{"exact",      "rel_error", "replications",
                                    "time_limit", "interrupt", "failure"};
  Json json = header();
  json.update({{"method", run.method},
               {"reason", run.reason},
               {"device", run.device},
               {"device_name", run.device_name},
               {"seed", run.seed},
               {"threads", run.threads}});
  put(json, quantity, value);
  json["relative_error"] = or_null(run.relative_error);
  put(json, "interval", run.interval);
  json["confidence"] = run.confidence;
  put(json, "bounds", run.bounds);
  json.update({{"trusted", run.trusted},
               {"warnings", run.warnings},
               {"stopped_by", kStopReasons[static_cast<size_t>(run.stopped_by)]},
               {"replications", run.replications},
               {"relative_variance", or_null(run.relative_variance)},
               {"seconds", run.seconds},
               {"pilot_seconds", run.pilot_seconds},
               {"wnrv", or_null(run.wnrv)}});
  return json;
}

Json members_json(const std::vector<Component>& members) {
  Json json{{"members", Json::array()}, {"kinds", Json::array()}, {"indices", Json::array()}};
  for (const Component& member : members) {
    json["members"].push_back(member.name);
    json["kinds"].push_back(name_of(member.kind));
    json["indices"].push_back(member.index);
  }
  return json;
}

Json cut_json(const Cut& cut) {
  Json json = members_json(cut.members);
  put(json, "probability", cut.probability);
  return json;
}

// An unlimited flow is written as null.
void put(Json& json, const std::optional<Throughput>& throughput) {
  if (!throughput) return;
  json.update({{"demand", throughput->demand},
               {"max_flow", throughput->max_flow},
               {"bottleneck", members_json(throughput->bottleneck)},
               {"model_note", kTransportOnly}});
}

template <class Point>
Json point_json(Json json, const Point& point) {
  put(json, "unreliability", point.unreliability);
  put(json, "interval", point.interval);
  json["trusted"] = point.trusted;
  return json;
}

}  // namespace

std::string to_json(const Result& result) {
  Json json = run_json(result, "unreliability", result.unreliability);
  json.update({{"nodes", result.nodes},
               {"links", result.links},
               {"shocks", result.shocks},
               {"importance", Json::array()},
               {"cuts", Json::array()},
               {"curve", Json::array()}});
  for (const Importance& row : result.importance) {
    json["importance"].push_back({{"kind", name_of(row.component.kind)},
                                  {"name", row.component.name},
                                  {"index", row.component.index},
                                  {"birnbaum", row.birnbaum},
                                  {"share", row.share},
                                  {"share_error", row.share_error}});
  }
  for (const Cut& cut : result.cuts) json["cuts"].push_back(cut_json(cut));
  for (const CurvePoint& point : result.curve)
    json["curve"].push_back(point_json({{"scale", point.scale}}, point));
  put(json, result.throughput);
  if (result.throughput) json["demand_curve"] = Json::array();
  for (const DemandPoint& point : result.demand_curve)
    json["demand_curve"].push_back(point_json({{"demand", point.demand}}, point));
  return dump(json);
}

std::string to_json(const MarkovResult& result) {
  Json json = run_json(result, "probability", result.probability);
  put(json, "mttf", result.mttf);
  json.update({{"mttf_interval", nullptr}, {"log10_mttf_interval", nullptr}});
  if (result.mttf_interval) put(json, "mttf_interval", *result.mttf_interval);
  json.update({{"mttf_relative_error", or_null(result.mttf_relative_error)},
               {"mttf_trusted", result.mttf_trusted}});
  return dump(json);
}

std::string to_json(const Info& info) {
  Json json = header();
  json.update({{"format", info.format},
               {"encoding", info.encoding},
               {"nodes", info.nodes},
               {"links", info.links},
               {"shocks", info.shocks},
               {"groups", info.groups},
               {"parts", info.parts},
               {"loops", info.loops},
               {"parallel_links", info.parallel_links},
               {"terminals", info.terminals},
               {"sources", info.sources},
               {"columns", info.columns},
               {"link_q_range", or_null(info.link_q_range)},
               {"most_probable_cut", info.likeliest_cut ? cut_json(*info.likeliest_cut) : Json()},
               {"notes", info.notes},
               {"warnings", info.warnings}});
  put(json, info.throughput);
  return dump(json);
}

std::string to_json(const std::vector<MethodInfo>& methods) {
  Json json = header();
  for (const MethodInfo& method : methods) {
    json["methods"].push_back({{"name", method.name},
                               {"alias", method.alias},
                               {"models", method.models},
                               {"devices", method.devices},
                               {"summary", method.summary},
                               {"questions", method.questions}});
  }
  return dump(json);
}

std::string to_json(const std::vector<DeviceInfo>& devices) {
  Json json = header();
  for (const DeviceInfo& device : devices) {
    json["devices"].push_back({{"device", device.device},
                               {"available", device.available},
                               {"description", device.description}});
  }
  return dump(json);
}

}  // namespace rarenet
