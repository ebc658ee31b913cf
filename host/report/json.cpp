// What --json prints for estimates and listings.
#include <cmath>

#include "host/report/format.hpp"
#include "host/report/json_parts.hpp"
#include "rarenet/info.hpp"
#include "rarenet/markov.hpp"

namespace rarenet {
namespace {

// An unlimited flow is written as null.
void put(Json& json, const std::optional<Throughput>& throughput) {
  if (!throughput) return;
  json.update({{"demand", throughput->demand},
               {"max_flow", throughput->max_flow},
               {"bottleneck", members_json(throughput->bottleneck)},
               {"model_note", kTransportOnly},
               {"unit", or_null(throughput->unit)}});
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
    json["importance"].push_back(component_json(row.component));
    json["importance"].back().update(
        {{"birnbaum", row.birnbaum}, {"share", row.share}, {"share_error", row.share_error}});
  }
  for (const Cut& cut : result.cuts) json["cuts"].push_back(cut_json(cut));
  for (const CurvePoint& point : result.curve)
    json["curve"].push_back(point_json({{"scale", point.scale}}, point));
  json["families"] = Json::array();
  for (const Family& family : result.families) {
    Json& row = json["families"].emplace_back(Json{
        {"description", family.description}, {"share", family.share}, {"fewest", family.fewest}});
    row.update(members_json(family.members));
    row["needed"] = members_json(family.needed);
  }
  put(json, result.frequency);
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
