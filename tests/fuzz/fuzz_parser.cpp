// A libFuzzer target for the parser that RARENET_PARSER names. Any input must give a network or an
// InputError. See scripts/fuzz.
#include <algorithm>

#include "host/io/assemble.hpp"
#include "host/io/formats.hpp"
#include "host/io/groups.hpp"
#include "rarenet/rarenet.hpp"

namespace rarenet {
namespace {

void read_groups(const Text& text) {
  Reading reading = parse_network(
      "id,source,target,q\ne1,A,C,0.1\ne2,A,D,0.1\ne3,C,D,0.1\ne4,D,C,0.1\ne5,D,B,0.1\n", "links",
      {.terminals = {"A", "B"}});
  std::vector<Node> nodes;
  NodeNames names(nodes);
  for (const Node& node : reading.network.nodes) names.add(node.id);
  const Document table = read_table(text, Subject::kGroups, {});
  add_groups(table, Roles(table.groups, Subject::kGroups, {}), {}, names, {}, reading);
}

void parse(std::string_view parser, std::string bytes) {
  if (parser == "system") return void(parse_system(std::move(bytes), "fuzz"));
  const Text text = decode(std::move(bytes), "fuzz", "");
  if (parser == "groups") return read_groups(text);
  const Document document = parser == "table"       ? read_table(text, Subject::kLinks, {})
                            : parser == "node_link" ? read_node_link(text)
                            : parser == "gml"       ? read_gml(text)
                            : parser == "graphml"   ? read_graphml(text)
                            : parser == "matpower"  ? read_matpower(text)
                            : parser == "epanet"    ? read_epanet(text)
                                                    : read_any_format(text, {});
  const Reading reading = assemble(
      text, document,
      {.link_q = 0.1, .link_q_per_km = 1e-3, .undirected = true, .allow_incomplete = true});
  for (const Link& link : reading.network.links) {
    if (!(link.q >= 0 && link.q <= 1) ||
        std::max(link.source, link.target) >= reading.network.nodes.size())
      std::abort();
  }
}

}  // namespace
}  // namespace rarenet

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    rarenet::parse(RARENET_PARSER, std::string(data, data + size));
  } catch (const rarenet::InputError&) {
    return 0;
  }
  return 0;
}
