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

TEST(Workbooks, FollowTheirNumberFormats) {
  const auto shown_as = [](const char* format, const char* header, const char* value) {
    return workbook({{{"From", "To", "MTBF", header},
                      {"A", "B", "", fmt::format(R"(<c s="3"><v>{}</v></c>)", value)}}},
                    format);
  };
  for (const char* const time :
       {"HH:MM", "[H]:MM", "[mm]", "[ss]", "mmm", "DD.MM.YYYY", "[$-409]h:mm AM/PM"})
    EXPECT_MENTIONS(refusal(shown_as(time, "q", "0.25")), "date or time") << time;
  for (const char* const plain :
       {"General", "0.00E+00", "[Red]0.00;0.0%", R"(0.0 "days old")", "_(* #,##0.00_)"})
    EXPECT_EQ(only_q(shown_as(plain, "q", "0.25")), 0.25) << plain;
  for (const char* const sign : {R"(0.00"%")", R"(0.0\ \%)"})
    EXPECT_EQ(only_q(shown_as(sign, "q", "25")), 0.25) << sign;
  const auto capacity = [&](const char* format) {
    return capacities_in(under_demand(shown_as(format, "Rating (MW)", "5000")).network);
  };
  EXPECT_EQ(capacity(R"(#,##0 "kW")"), "5");
  EXPECT_EQ(capacity(R"(0.0, "GW")"), "5000");
}

TEST(Workbooks, RepeatMergedCells) {
  const char* const none = "<c/>";
  const Reading reading = under_demand(workbook(
      {{{"Links of the north", none, none, none, none},
        {"From", "To", "q", "Capacity", none},
        {none, none, none, "forward", "reverse"},
        {"A", "B", "0.25", "9", "2"},
        {none, "C", none, "7", none}}},
      "General", {"A1:E1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "A4:A5", "C4:C5", "D5:E5"}));
  EXPECT_EQ(capacities_in(reading.network), "9/2 7/7");
  EXPECT_EQ(reading.network.links.at(1).source, 0U);
  EXPECT_EQ(reading.network.links[1].q, 0.25);
  EXPECT_MENTIONS(
      warnings_in(workbook(
          {{{"From", "To", "q", "note"}, {"A", "B", "0.1", "old"}, {none, none, none, "and worn"}}},
          "General", {"A2:A3", "B2:B3", "C2:C3"})),
      "input[S0]:3: merged cells are repeated");
}

TEST(Workbooks, MayHaveUnitsOrGroupsInASecondRowOfHeadings) {
  const char* const none = "<c/>";
  const std::string book = workbook({{{"From", "To", "Line data", none, "MTTR", "MTBF"},
                                      {none, none, "ID", "Length", "min", none},
                                      {"A", "B", "x", "5", "600", "90"}}},
                                    "General", {"A1:A2", "B1:B2", "C1:D1"});
  EXPECT_DOUBLE_EQ(only_q(book), 0.1);
  EXPECT_EQ(parse(book).columns["length"], "Length");
}

TEST(Workbooks, CountAMergedCostOnce) {
  const std::string offers = workbook({{{"name", "cost", "from", "to", "q"},
                                        {"ring", "100", "A", "B", "0.1"},
                                        {"<c/>", "<c/>", "B", "A", "<c/>"}}},
                                      "General", {"A2:A3", "B2:B3", "E2:E3"});
  const Catalogue catalogue = parse_candidates(offers, "list", parse("from,to,q\nA,B,0.1").network);
  ASSERT_EQ(catalogue.purchases.size(), 1U);
  EXPECT_EQ(catalogue.purchases[0].cost, 100);
  EXPECT_EQ(catalogue.purchases[0].links.size(), 2U);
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

TEST(GeoJson, JoinsALinesPartsInAnyOrderAndAcrossTheDateLine) {
  const auto between = [](const char* parts) {
    return links_in(map_of({{"Point", "[179, 0]", R"("name": "A")"},
                            {"Point", "[-179, 0]", R"("name": "B")"},
                            {"MultiLineString", parts, ""}}));
  };
  EXPECT_EQ(between("[[[179, 0], [180, 1]], [[-180, 1], [-179, 0]]]"), "A-B");
  EXPECT_EQ(between("[[[0, 5], [0, 6]], [[179, 0], [0, 5]], [[-179, 0], [0, 6]]]"), "A-B");
  EXPECT_MENTIONS(between("[[[179, 0], [0, 5]], [[0, 6], [-179, 0]]]"), "do not follow each other");
}

TEST(GeoJson, MayHaveOtherMembersAndCoefficientsCalledB) {
  const std::string map =
      map_of({{"LineString", "[[0, 0], [1, 0]]", R"("init_node": 1, "term_node": 2, "b": 0.15)"}});
  EXPECT_EQ(links_in(R"({"links": [{"rel": "self"}], )" + map.substr(1)), "1-2");
  EXPECT_EQ(links_in(R"({"links": [{"source": 1, "target": 2}], "features": ["q"]})"), "1-2");
}

TEST(GeoJson, TagsAreNoEndsButAStarsNamesAre) {
  const auto nodes_in = [](const std::vector<std::string>& lines) {
    std::vector<std::array<std::string, 3>> features;
    features.reserve(lines.size());
    for (const std::string& line : lines)
      features.push_back(
          {"LineString", line,
           fmt::format(R"("source": "survey", "destination": "D{}")", features.size())});
    return parse(map_of(features), {.link_q = 0.1}).network.nodes.at(0).id;
  };
  EXPECT_EQ(
      nodes_in({"[[0, 0], [1, 0]]", "[[1, 0], [2, 0]]", "[[2, 0], [3, 0]]", "[[3, 0], [4, 0]]"}),
      "0 0");
  EXPECT_EQ(nodes_in({"[[0, 0], [1, 0]]", "[[0, 0.1], [0, 1]]", "[[-1, 0], [0, 0]]"}), "survey");
}

TEST(GeoJson, EndsMayBeObjectsWithANameAndAPlace) {
  const std::string map = map_of(
      {{"LineString", "[[0, 0.1], [1, 0.1]]",
        R"("network": {"id": "x"}, "start": {"id": "n1", "name": "Mill"}, "end": {"id": "n2", "name": "Ford", "location": {"type": "Point", "coordinates": [1, 0]}})"},
       {"LineString", "[[1, 0], [2, 0]]", R"("start": null, "end": {"id": "n3"})"}});
  EXPECT_EQ(links_in(map, {.terminals = {"Mill", "n3"}}), "n1-n2 n2-n3");
  EXPECT_MENTIONS(refusal(R"({"networks": [{"nodes": [], "spans": []}]})"),
                  "give its spans as GeoJSON");
}

TEST(GeoJson, MayHoldTheNodesOfAnotherFile) {
  const std::string points =
      saved("points.geojson", map_of({{"Point", "[0, 0]", R"("id": "A", "q": 0.25)"},
                                      {"Point", "[1, 0]", R"("id": "B")"}}));
  EXPECT_EQ(parse("from,to,q\nA,B,0.1", {.nodes = points}).network.nodes.at(0).q, 0.25);
  EXPECT_EQ(links_in(map_of({{"LineString", "[[1, 0], [0, 0.000001]]", ""}}), {.nodes = points}),
            "B-A");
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
