// A libFuzzer target for the parser that RARENET_PARSER names. Any input must give a network or an
// InputError. See scripts/fuzz.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "host/io/assemble.hpp"
#include "host/io/formats/formats.hpp"

#include "rarenet/rarenet.hpp"
#include "tests/support/packing.hpp"

namespace rarenet {
namespace {

constexpr const char* kSmallNetwork =
    "id,source,target,q,capacity "
    "(MW)\ne1,A,C,0.1,5\ne2,A,D,0.1,5\ne3,C,D,0.1,5\ne4,D,C,0.1,5\ne5,D,B,0.1,5\n";

/// The options name files, so the input becomes one, in memory.
void read_beside_network(std::string ModelOptions::* option, const std::string& bytes) {
  static const int file = memfd_create("table", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) < 0) std::abort();
  ModelOptions options{.terminals = {"A", "B"}, .demand = bytes.size() % 2 == 0 ? "" : "1"};
  options.*option = "/proc/self/fd/" + std::to_string(file);
  parse_network(kSmallNetwork, "links", options);
}

void read_purchases(std::string bytes) {
  const ModelOptions options{.terminals = {"A", "B"}, .demand = bytes.size() % 2 == 0 ? "" : "1"};
  parse_candidates(std::move(bytes), "fuzz", parse_network(kSmallNetwork, "links", options).network,
                   options);
}

/// The part before the first form feed is buses.csv, and the rest is every other file.
Document read_folder(const Text& text) {
  const size_t split = text.content.find('\f');
  return read_pypsa(text, [&](const std::string& name) {
    return Text{
        name, name == "buses.csv" ? text.content.substr(0, split) : text.content.substr(split + 1)};
  });
}

/// A workbook with the input as its sheet, strings and styles, since a checksum would stop any
/// change to a whole archive.
std::string as_workbook(const std::string& xml) {
  return testing::zipped(
      {{"xl/workbook.xml", R"(<w><sheets><sheet name="s" r:id="1"/></sheets></w>)"},
       {"xl/_rels/workbook.xml.rels", R"(<r><Relationship Id="1" Target="s.xml"/></r>)"},
       {"xl/s.xml", xml},
       {"xl/sharedStrings.xml", xml},
       {"xl/styles.xml", xml}});
}

Document read_as(std::string_view parser, const Text& text) {
  const std::map<std::string_view, Document (*)(const Text&)> readers{
      {"node_link", read_node_link},
      {"gml", read_gml},
      {"graphml", read_graphml},
      {"matpower", read_matpower},
      {"python_edges", read_python_edges},
      {"pandapower", read_pandapower},
      {"psse", read_psse},
      {"sndlib", read_sndlib},
      {"tntp", read_tntp},
      {"pypsa", read_folder}};
  if (readers.contains(parser)) return readers.at(parser)(text);
  if (parser == "table") return read_table(text, Subject::kLinks, {});
  if (parser == "epanet") return read_epanet(text);
  if (parser == "geojson") return read_geojson(text, {});
  if (parser == "workbook")
    return read_workbook(text, as_workbook(text.content), Subject::kLinks, {});
  return read_any_format(text, {}, {});
}

void parse(std::string_view parser, std::string bytes) {
  if (parser == "system") return void(parse_system(std::move(bytes), "fuzz"));
  if (parser == "archives")
    return void(parse_network(std::move(bytes), "fuzz", {.allow_incomplete = true}));
  if (parser == "candidates") return read_purchases(std::move(bytes));
  if (parser == "groups") return read_beside_network(&ModelOptions::groups, bytes);
  if (parser == "nodes") return read_beside_network(&ModelOptions::nodes, bytes);
  if (parser == "link_data") return read_beside_network(&ModelOptions::links, bytes);
  // Amounts and directions are read in full only for the questions that need them.
  const size_t question = bytes.size() % 3;
  const Text text = decode(std::move(bytes), "fuzz", "");
  const Document document = read_as(parser, text);
  const Reading reading = assemble(text, document,
                                   {.terminals = {"all"},
                                    .link_q = 0.1,
                                    .link_q_per_km = 1e-3,
                                    .undirected = question != 2,
                                    .allow_incomplete = true,
                                    .demand = question == 0 ? "" : "50%",
                                    .link_capacity = 1,
                                    .directed = question == 2});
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
