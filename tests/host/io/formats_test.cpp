// Archives, workbooks, maps and the formats of other tools. Whole files are in tests/data/formats.
#include <fmt/core.h>

#include "host/io/text/text.hpp"
#include "tests/support/packing.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

using namespace std::string_literals;

TEST(Gzip, WrapsAnyFormatUpToTheLimit) {
  const std::string gml = gzipped("graph [ edge [ source 1 target 2 q 0.25 ] ]");
  EXPECT_EQ(only_q(gml), 0.25);
  EXPECT_EQ(links_in(gzipped("A B\n") + gzipped("B C\n")), "A-B B-C");
  EXPECT_MENTIONS(refusal(gml.substr(0, gml.size() - 9)), "cut short");
  const std::string block = gzipped(std::string(1 << 22, '\n'));
  std::string large;
  for (size_t size = 0; size <= kMostBytes; size += 1 << 22) large += block;
  EXPECT_MENTIONS(refusal(large), "256 MiB");
}

TEST(Workbooks, ReadCellsAsExcelShowsThem) {
  const auto with = [](const char* header, const char* cell) {
    return workbook({{{"From", "To", header}, {R"(<c t="s"><v>0</v></c>)", "B", cell}}});
  };
  EXPECT_EQ(links_in(with("q", "")), "Oslo-B");
  EXPECT_EQ(only_q(with("Availability", "<c><v>0.99999899999999997</v></c>")), 1e-6);
  EXPECT_EQ(only_q(with("Availability (%)", R"(<c s="1"><v>0.75</v></c>)")), 0.25);
  EXPECT_MENTIONS(refusal(with("q", R"(<c s="2"><v>0.25</v></c>)")), "input[S0]:2");
  EXPECT_MENTIONS(refusal(with("q", "<c><f>A1</f></c>"), {.link_q = 0.1}), "never calculated");
}

TEST(Workbooks, FindTheirSheetsByHeaders) {
  const std::vector<std::vector<std::string>> links{
      {"from", "to", "q"}, {"A", "B", "0.1"}, {"B", "C", "0.1"}};
  const Network network =
      parse(workbook({{{"group", "q", "source", "target"}, {"duct", "0.3", "A", "B"}},
                      {{"site", "q"}, {"B", "0.2"}},
                      links}))
          .network;
  EXPECT_EQ(network.links.size(), 2U);
  EXPECT_EQ(network.nodes.at(0).q, 0.2);
  EXPECT_EQ(network.groups.at(0).q, 0.3);
  EXPECT_MENTIONS(refusal(workbook({links, links})), "second sheet of links");
  EXPECT_MENTIONS(refusal(zipped({{"roads.shp", "x"}})), "shapefile");
}

std::string map_of(const std::vector<std::array<std::string, 3>>& features) {
  std::string list;
  for (const auto& [type, coordinates, properties] : features) {
    list += fmt::format(
        R"({}{{"geometry": {{"coordinates": {}, "type": "{}"}}, "properties": {{{}}}}})",
        list.empty() ? "" : ",\n", coordinates, type, properties);
  }
  return R"({"type": "FeatureCollection", "features": [)" + list + "]}";
}

TEST(GeoJson, TakesEndsFromPropertiesOrElseFromPoints) {
  const std::array<std::string, 3> a{"Point", "[0, 0]", R"("name": "A")"};
  const std::array<std::string, 3> b{"Point", "[2, 0]", R"("name": "B")"};
  EXPECT_EQ(
      links_in(map_of({a, b, {"LineString", "[[0, 0], [2, 0]]", R"("from": "B", "to": "A")"}})),
      "B-A");
  const std::string detour = map_of(
      {a,
       b,
       {"MultiLineString", "[[[1e-7, 0], [3, 0]], [[3, 0], [2, 0]]]", R"("source": "survey")"}});
  EXPECT_EQ(links_in(detour), "A-B");
  EXPECT_NEAR(only_q(detour, {.link_q_per_km = 1e-9}), 4 * 111.195e-9, 1e-12);
  EXPECT_MENTIONS(warnings_in(map_of({a, b, {"LineString", "[[0, 0], [1.99, 0]]", ""}})), "snap");
  EXPECT_MENTIONS(warnings_in(map_of({a, b, {"LineString", "[[0, 0], [2, 0], [3, 0]]", ""}})),
                  "passes \"B\"");
  EXPECT_EQ(links_in(map_of(
                {{"LineString", "[[0, 0], [1, 0]]", ""}, {"LineString", "[[1, 0], [1, 1]]", ""}})),
            "0 0-1 0 1 0-1 1");
}

TEST(OtherTools, FilesThatAreCutShortOrOfOtherVersionsAreRefused) {
  const std::string raw = read_bytes(RARENET_SOURCE_DIR "/tests/data/formats/three-windings.raw");
  EXPECT_MENTIONS(links_in(raw.substr(0, raw.find("0 / END OF BRANCH"))), "cut short");
  EXPECT_MENTIONS(links_in("0, 100.00, 36" + raw.substr(13)), "version 36");
  EXPECT_MENTIONS(links_in("0, 100.00 /" + raw.substr(13)), "30 or older");
  EXPECT_MENTIONS(links_in("<NUMBER OF LINKS> 3\n1 2 ;\n2 1 ;"), "says 3");
  EXPECT_MENTIONS(links_in("<NUMBER OF LINKS> 1\n1 2 ;"), "--undirected");
  EXPECT_MENTIONS(links_in("?SNDlib native format\nLINKS (\n L ( A B )"), "never closes");
}

TEST(ForeignFormats, AreRefusedByName) {
  for (const auto& [content, name] : std::map<std::string, std::string>{
           {"/* a */ strict digraph G\n{ a -> b }", "DOT"},
           {"% c\n*Network x\n*Vertices 2", "Pajek"},
           {"<?xml version='1.0'?><gexf/>", "GEXF"},
           {"@nodes\nlabel\n0\n1\n@arcs", "LEMON"},
           {"\xD0\xCF\x11\xE0\xA1", "xls"},
           {"\0\0\x27\x0A\0\0"s, "shapefile"},
           {"c a graph\np edge 2 1\ne 1 2", "DIMACS"},
           {"%%MatrixMarket matrix coordinate\n2 2 1\n1 2", "Matrix Market"}})
    EXPECT_MENTIONS(links_in(content), name);
}

}  // namespace
}  // namespace rarenet::testing
