#include "host/io/formats/formats.hpp"

#include <cstring>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/text/archives.hpp"
#include "host/io/text/foreign.hpp"
#include "host/io/text/json_events.hpp"

namespace rarenet {
namespace {

bool is_epanet_section(std::string_view line) {
  for (const std::string_view section :
       {"[title]", "[junctions]", "[reservoirs]", "[tanks]", "[pipes]", "[options]"}) {
    if (equal_ignoring_case(line.substr(0, section.size()), section)) return true;
  }
  return false;
}

bool is_matpower_line(std::string_view line) {
  return (line.starts_with("function ") || line.starts_with("mpc.")) &&
         line.find('=') != std::string_view::npos;
}

/// "graph [", perhaps with the bracket on the next line.
bool opens_gml_graph(std::string_view rest) {
  return equal_ignoring_case(rest.substr(0, 5), "graph") &&
         trimmed(rest.substr(5, 200)).starts_with('[');
}

/// A table is found among other lines, but JSON and XML must be the whole file.
void refuse_fenced_markup(const Text& text, std::string_view rest) {
  if (!rest.starts_with("```")) return;
  const size_t fence = text.offset_of(take_line(rest));
  if (trimmed(rest).starts_with('{') || trimmed(rest).starts_with('<'))
    text.fail(fence, "a Markdown code fence; remove this line and the ``` at the end");
}

bool is_tntp(std::string_view text) {
  const std::string start = lowercase(text.substr(0, 4000));
  return (start.starts_with('<') || start.starts_with('~')) &&
         start.find("<number of ") != std::string::npos;
}

/// The first line starts with a change code and a base in MVA, and records end with a 0.
bool is_psse(std::string_view text) {
  if (text.starts_with("@!")) return true;
  std::string_view rest = text;
  std::string first(take_line(rest).substr(0, 200));
  std::ranges::replace(first, ',', ' ');
  const std::string_view after_code =
      trimmed(std::string_view(first).substr(std::min<size_t>(1, first.size())));
  if (!(first.starts_with("0 ") || first.starts_with("1 ")) ||
      !looks_numeric(after_code.substr(0, after_code.find_first_of(" /"))))
    return false;
  for (int line = 0; line < 2; ++line) take_line(rest);
  // Then comes a bus, with its name in quotes, or from version 34 the system-wide data.
  const std::string_view fourth = trimmed(take_line(rest));
  if (fourth.find_first_of("'\"") == std::string_view::npos && !fourth.starts_with("GENERAL") &&
      !fourth.starts_with("@!") && lowercase(fourth).find("system-wide") == std::string::npos)
    return false;
  while (!rest.empty()) {
    const std::string_view line = take_line(rest);
    if (trimmed(line.substr(0, line.find('/'))) == "0") return true;
  }
  return first.find('/') != std::string::npos;
}

/// "A B {'q': 0.1}", "(0, 1) (0, 2)" or "[(1, 2), (2, 3)]".
bool is_python_edge(std::string_view line) {
  const bool has_dictionary =
      line.ends_with('}') && (line.ends_with("{}") || line.find("{'") != std::string_view::npos);
  const bool has_tuple =
      (line.starts_with('(') || line.starts_with("[(")) && line.find(',') < line.find(')');
  return has_dictionary || has_tuple;
}

/// Goes by the keys of the outer object.
Document read_json(const Text& text, const ColumnChoices& choices) {
  struct FirstTellingKey final : JsonEvents {
    void open(bool /*is_object*/, size_t /*offset*/) override { ++depth; }
    void close(size_t /*offset*/) override { --depth; }
    void value(std::string_view /*text*/, size_t /*offset*/) override {}
    void key(std::string_view name) override {
      if (depth != 1 ||
          !is_among(lowercase(name), "nodes edges links features networks _module _class bus"))
        return;
      if (found.empty() || found == "networks" || name == "features") found = name;
      // GeoJSON may have other members, such as the "links" of a web service, before its features.
      is_done = name == "features" || (!may_be_map && name != "networks");
    }
    int depth = 0;
    std::string found;
    bool may_be_map = false;
  } first;
  constexpr std::string_view kType = "\"FeatureCollection\"";
  first.may_be_map =
      memmem(text.content.data(), text.content.size(), kType.data(), kType.size()) != nullptr;

  parse_json(text, first);
  if (first.found == "networks")
    text.fail(0,
              "a package of networks, as in the Open Fibre Data Standard; give its spans as "
              "GeoJSON, and its nodes with --nodes");
  if (first.found == "features") return read_geojson(text, choices);
  return is_among(first.found, "_module _class bus") ? read_pandapower(text) : read_node_link(text);
}

}  // namespace

Document read_side_table(std::string bytes, const std::string& name, Subject subject,
                         const std::string& encoding, const ColumnChoices& choices) {
  bytes = gunzipped(std::move(bytes), name);
  const bool is_workbook = is_zip(bytes);
  std::list<Text> owned;
  const Text& text = owned.emplace_back(
      is_workbook ? Text{name}
                  : decode(std::exchange(bytes, {}), name, encoding, contents_of(subject)));
  Document document = is_workbook ? read_workbook(text, bytes, subject, choices)
                      : subject == Subject::kNodes && trimmed(text.content).starts_with('{')
                          ? read_geojson_nodes(text, choices)
                          : read_table(text, subject, choices);
  document.texts.splice(document.texts.end(), owned);
  return document;
}

Document read_any_format(const Text& text, const ModelOptions& options,
                         const ColumnChoices& choices) {
  constexpr int kLinesToLookAt = 200;
  std::string_view rest = trimmed(text.content);
  refuse_fenced_markup(text, rest);
  refuse_foreign_text(text);
  if (rest.starts_with("?SNDlib")) return read_sndlib(text);
  if (is_tntp(rest)) return read_tntp(text);
  if (rest.starts_with('<')) return read_graphml(text);
  if (is_psse(rest)) return read_psse(text);
  for (int looked_at = 0; !rest.empty() && looked_at < kLinesToLookAt;) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.empty() || line[0] == '%' || line[0] == '#' || line[0] == ';' ||
        line.starts_with("//"))
      continue;
    if (is_epanet_section(line)) return read_epanet(text, !options.out_of_service.empty());
    if (is_matpower_line(line)) return read_matpower(text);
    if (opens_gml_graph(std::string_view(text.content).substr(text.offset_of(line))))
      return read_gml(text);
    const bool opens_json =
        line[0] == '{' || line == "[" || line.starts_with("[{") || line.starts_with("[[");
    if (line == "NODES (") return read_sndlib(text);
    if (looked_at++ > 0) continue;
    if (opens_json) return read_json(text, choices);
    if (is_python_edge(line)) return read_python_edges(text);
  }
  return read_table(text, Subject::kLinks, choices);
}

}  // namespace rarenet
