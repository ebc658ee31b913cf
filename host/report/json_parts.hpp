// What every command's JSON is made of. Keys may be added, but never renamed or removed.
#pragma once

#include <nlohmann/json.hpp>

#include "host/base/notation.hpp"
#include "rarenet/estimate.hpp"

namespace rarenet {

using Json = nlohmann::ordered_json;

inline std::string dump(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

inline Json header() { return {{"schema_version", 1}, {"version", version()}}; }

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

inline Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

// The logarithm of zero is infinite, which is written as null.
inline void put(Json& json, const std::string& key, const std::optional<Magnitude>& number) {
  json[key] = number ? Json(number->value) : Json();
  json["log10_" + key] = number ? Json(number->log10) : Json();
}

inline void put(Json& json, const std::string& key, const Interval& interval) {
  json[key] = {interval.low.value, interval.high.value};
  json["log10_" + key] = {interval.low.log10, interval.high.log10};
}

inline Json run_json(const RunSummary& run, const std::string& quantity,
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

inline Json members_json(const std::vector<Component>& members) {
  Json json{{"members", Json::array()}, {"kinds", Json::array()}, {"indices", Json::array()}};
  for (const Component& member : members) {
    json["members"].push_back(member.name);
    json["kinds"].push_back(name_of(member.kind));
    json["indices"].push_back(member.index);
  }
  return json;
}

inline Json cut_json(const Cut& cut) {
  Json json = members_json(cut.members);
  put(json, "probability", cut.probability);
  return json;
}

inline void put(Json& json, const std::optional<Frequency>& frequency) {
  json["outages_per_year"] = frequency ? Json(frequency->outages_per_year) : Json();
  json["mean_outage_hours"] = frequency ? or_null(frequency->mean_outage_hours) : Json();
  json["outages_relative_error"] = frequency ? Json(frequency->relative_error) : Json();
}

inline Json component_json(const Component& component) {
  return {{"kind", name_of(component.kind)}, {"name", component.name}, {"index", component.index}};
}

}  // namespace rarenet
