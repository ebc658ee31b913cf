#include <fmt/core.h>

#include <array>
#include <random>

#include "host/base/numbers.hpp"
#include "host/io/text/text.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

using namespace std::string_literals;

TEST(Tables, ReadAsPeopleSaveThem) {
  for (const std::string& text :
       {"source,target,q\rA,B,0.025\r"s,
        "\xEF\xBB\xBF"
        "Links, from Oslo to Bergen\n\n FROM ; To ;Unavailability\r\nA;B;0,025\r\n;;\r\n"s,
        "sep=;\nsource;target;q\nA;B;2,5E-02"s,
        "# source target q\nA   B\t0.025 # the only link\n"s,
        "\"source\",\"target\",\"q\"\n\"A \"\"x\"\"\",\"B, b\",\"0,025\"\n"s,
        "Node A|Node B|Availability (%)\nA|B|97.5\n"s, "from to p\nA B 97,5%\n"s,
        "source,target,q\n// none\nsource,target,q\nA,B,\u00A02.5 %\n"s,
        "Source,From,To,q\nsurvey,A,B,0.025\n"s, "u\tv\tq\nNew York\tSan Jose\t0.025\n"s,
        "\0s\0r\0c\0,\0d\0s\0t\0,\0q\0\n\0A\0,\0B\0,\0.\0000\0002\0005"s,
        "source,target,q\nZ\xFCrich,B,0.025\n\x1A"s,
        "source,target,q,in service\nA,B,0.025,yes\nA,B,0.5,no\n"s,
        "source,target,q,availability\nA,B,0.025,0.975\n"s,
        "source,target,MTBF [days],mttr_minutes\nA,B,1.625,60\n"s,
        "source;target;MTBF;MTTR\nA;B;1.170,0;30\n"s}) {
    EXPECT_NEAR(only_q(text), 0.025, 1e-15) << text;
  }
}

TEST(Tables, KeepOneNodeUnderItsSpellings) {
  EXPECT_EQ(parse("source,target,q\n1,2.0,0.1\n2,1.0,0.1\n1,3.0,0.1\n", {.terminals = {"1", "3.0"}})
                .network.nodes.size(),
            3U);
  EXPECT_EQ(parse("```\nsource,target,q\nLe Mans,B,0.1\nLe\u00A0Mans,C,0.1\nLe  Mans,D,0.1\n```\n")
                .network.nodes.size(),
            4U);
  EXPECT_MENTIONS(refusal("source,target,q\nZürich,B,0.1\nZ\xFCrich,C,0.1\n"),
                  "input:3: not valid UTF-8");
  EXPECT_NEAR(only_q("source,target,MTBF\uFF08days\uFF09,MTTR\nA,B,39,24\n"), 0.025, 1e-15);
}

TEST(FailureData, ComesInManyForms) {
  EXPECT_DOUBLE_EQ(only_q("source,target,availability\nA,B,99.99999999999999999975%\n"), 2.5e-21);
  EXPECT_DOUBLE_EQ(
      only_q(R"({"edges": [{"source": 1, "target": 2, "availability": 0.999999999999999999999}]})"),
      1e-21);
  EXPECT_DOUBLE_EQ(only_q("source,target,rate\nA,B,0.5\n"), 1 - std::exp(-0.5));
  EXPECT_DOUBLE_EQ(only_q("source,target,Outages per year,MTTR\nA,B,2,20\n"), 20.0 / 4400);
  EXPECT_DOUBLE_EQ(only_q("source,target,Failure rate (1/yr),Repair time (h)\nA,B,2,20\n"),
                   20.0 / 4400);
  const ModelOptions per_km{.link_q_per_km = 1e-6};
  EXPECT_DOUBLE_EQ(only_q("source,target,Length (mi)\nA,B,100\n", per_km),
                   -std::expm1(-160.9344e-6));
  EXPECT_DOUBLE_EQ(
      only_q("source,target,length\nA,B,500\n", {.link_q_per_km = 1e-6, .length_unit = "m"}),
      -std::expm1(-0.5e-6));
  EXPECT_DOUBLE_EQ(only_q("[JUNCTIONS]\nA\nB\n[PIPES]\np A B 1000\n", per_km),
                   -std::expm1(-0.3048e-6));
  EXPECT_DOUBLE_EQ(only_q("[JUNCTIONS]\nA\nB\n[PIPES]\np A B 1000\n[OPTIONS]\nUNITS LPS\n", per_km),
                   -std::expm1(-1e-6));
  // A quarter of the equator.
  EXPECT_NEAR(only_q("graph [ node [ id 0 Latitude 0 Longitude 0 ] node [ id 1 Latitude 0 "
                     "Longitude 90 ] edge [ source 0 target 1 ] ]",
                     per_km),
              -std::expm1(-10007.56e-6), 1e-7);
}

TEST(FailureData, IsRoundedCorrectly) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 2000; ++round) {
    const uint64_t digits = random() >> (round % 50);
    const std::string text = fmt::format("{}e-{}", digits, random() % 26);
    ASSERT_EQ(parse_decimal(text, '.')->value(), std::stod(text)) << text;
  }
}

TEST(Ambiguity, IsRefusedWithTheOptionThatSettlesIt) {
  const std::string thousands = "source;target;mtbf;mttr\nA;B;1,170;30\n";
  EXPECT_MENTIONS(refusal(thousands), "--decimal");
  EXPECT_DOUBLE_EQ(only_q(thousands, {.decimal = "point"}), 0.025);
  const std::string cases = "source,target,q\nA,B,0.1\na,C,0.1\n";
  EXPECT_MENTIONS(refusal(cases), "input:3: \"a\" and \"A\"");
  EXPECT_EQ(parse(cases, {.letter_case = "ignore"}).network.nodes.size(), 3U);
  EXPECT_EQ(parse(cases, {.letter_case = "keep"}).network.nodes.size(), 4U);
  const std::string clash = "source,target,q,availability\nA,B,0.1,0.99\n";
  EXPECT_MENTIONS(refusal(clash), "--column q=");
  EXPECT_DOUBLE_EQ(only_q(clash, {.columns = {{"availability", "4"}}}), 0.01);
  EXPECT_MENTIONS(refusal("von;nach;wert\nA;B;0,1\n"), "--column source=NAME");
  EXPECT_DOUBLE_EQ(only_q("von;nach;wert\nA;B;0,1\n",
                          {.columns = {{"source", "Von"}, {"target", "2"}, {"q", "wert"}}}),
                   0.1);
  EXPECT_MENTIONS(refusal("source,target,lambda,mttr\nA,B,2,20\n"), "outages_per_year");
  EXPECT_EQ(parse("source,target,q\n\xC4\xE0,B,0.1\n", {.encoding = "CP1251"}).network.nodes[0].id,
            "Да");
}

TEST(BadInput, NamesItsLine) {
  for (
      const auto& [text, expected] : std::vector<std::pair<std::string, const char*>>{
          {"source,target,q\nA,B,0,1\n", "input:2: 4 fields"},
          {"source,target,q\n\nA,B,-0.1\n", "input:3:"},
          {"source,target,q\nA,B,1e-400\n", "1e-300"},
          {"source,target,q\nA,,0.1\n", "input:2: this link has no target"},
          {"source,target,q\nA,B,inf\n", "not a number"},
          {"source,target,q\n\"A,B,0.1\n", "input:2: a quote"},
          {"A B\nB C\n\"C D\n", "input:3: a quote"},
          {"source,target,mtbf\nA,B,100\n", "--column mttr"},
          {"source,target,q\n", "no links"},
          {" \n", "empty"},
          {"PK\3\4", "cut short"},
          {"{\"edges\": [\n{\"source\": 1,\n}]}", "input:3: not valid JSON"},
          {"{\"nodes\": [{\"id\": 1},\n{\"id\": 1}], \"edges\": []}",
           "input:2: node \"1\" is already"},
          {"{\"nodes\": [{\"id\": 1}, {\"id\": 2}], \"edges\": [\n{\"source\": 0, \"target\": 1, "
           "\"q\": 0.1}]}",
           "input:2: the source \"0\""},
          {R"({"edges": [{"source": 1, "target": 2, "q": {"a": 1}}]})", "not a number"},
          {R"({"graph": {"groups": [{"q": 0.1, "links": ["e9"]}]}, "edges": [{"id": "e1", "source": 1, "target": 2, "q": 0.1}]})",
           "Did you mean \"e1\""},
          {"graph [\n node [ id 1 ]\n edge [ source 1", "input:3:"},
          {"```json\n{\"edges\": []}\n```", "input:1: a Markdown code fence"},
          {"<html></html>", "a web page"},
          {"mpc.bus = [1 1];\nmpc.branch = system('true');\n", "input:2: not a literal"},
          {"[PIPES]\np A\n", "input:2:"}}) {
    EXPECT_MENTIONS(refusal(text), expected);
  }
}

TEST(Limits, AreRefusedQuickly) {
  std::string gml = "graph [";
  std::string xml = "<graphml>";
  for (int depth = 0; depth < 100; ++depth) {
    gml += " a [";
    xml.insert(9, "<a>").append("</a>");
  }
  for (const std::string& text : {"{\"a\":" + std::string(100'000, '['), gml, xml + "</graphml>"})
    EXPECT_MENTIONS(refusal(text), "limit of 64");
  EXPECT_MENTIONS(error_of([] { generate_network("grid:2000x2000"); }), "5000000");
  const Reading entities = parse(
      R"(<!DOCTYPE g [<!ENTITY e "expanded">]><graphml><graph><edge source="&e;" target="b&amp;c"/></graph></graphml>)",
      {.link_q = 0.1});
  EXPECT_EQ(entities.network.nodes[0].id + entities.network.nodes[1].id, "&e;b&c");
}

TEST(Directions, NeverAddRedundancy) {
  const std::string both =
      R"("edges": [{"source": 1, "target": 2, "q": 0.1}, {"source": 2, "target": 1, "q": 0.2})";
  EXPECT_EQ(only_q(R"({"directed": true, )" + both + "]}"), 0.2);
  EXPECT_EQ(only_q("{" + both + "]}"), 0.2);
  EXPECT_EQ(parse(R"({"directed": false, "multigraph": true, )" + both + "]}").network.links.size(),
            2U);
  const std::string one_way =
      R"({"directed": true, )" + both + R"(, {"source": 2, "target": 3, "q": 0.1}]})";
  EXPECT_MENTIONS(refusal(one_way), "--undirected");
  EXPECT_EQ(parse(one_way, {.undirected = true}).network.links.size(), 2U);
  EXPECT_EQ(parse(one_way, {.opposite_arcs = "keep", .undirected = true}).network.links.size(), 3U);
  EXPECT_MENTIONS(
      refusal(R"(<graphml><graph><edge source="a" target="b" directed="true"/></graph></graphml>)",
              {.link_q = 0.1}),
      "--undirected");
  EXPECT_EQ(link_names(parse("source,target,q\nA,B,0.1\nA,B,0.1\nB,C,0.1\n").network),
            (std::vector{"A-B#1"s, "A-B#2"s, "B-C"s}));
}

TEST(Terminals, AreFoundByIdThenLabel) {
  const std::string text =
      R"(graph [ node [ id 1 label "2" ] node [ id 2 label "Washington, DC" ] node [ id 3 label "Gen&#232;ve" ]
                              edge [ source 1 target 2 q 0.1 ] edge [ source 2 target 3 q 0.1 ] ])";
  EXPECT_EQ(parse(text, {.terminals = {"2", " GENÈVE"}}).network.terminals,
            (std::vector<size_t>{1, 2}));
  EXPECT_EQ(parse(text, {.terminals = {"1", "Washington", " DC"}}).network.terminals,
            (std::vector<size_t>{0, 1}));
  EXPECT_MENTIONS(refusal(text, {.terminals = {"1", "Geneve"}}), "Did you mean \"Genève\"");
  EXPECT_MENTIONS(refusal(text, {.terminals = {"1", "\x1B[2J"}}), "\\x1b[2J");
  const Network fed =
      parse(text, {.sources = {"1"}, .node_q = 0.5, .perfect_terminals = true}).network;
  EXPECT_EQ(fed.terminals, (std::vector<size_t>{1, 2}));
  EXPECT_EQ(fed.nodes[0].q + fed.nodes[1].q + fed.nodes[2].q, 0.5);
}

struct Syntax {
  const char* start;
  const char* node;
  const char* middle;
  const char* link;  ///< Of its number, source, target and q.
  const char* end;
};

constexpr std::array<Syntax, 5> kSyntaxes{{
    {"id\tsource\ttarget\tq\r\n", "", "", "e{}\t{}\t{}\t{}\r\n", ""},
    {"Creator \"test\"\ngraph\n[\n", "node [ id {} ]\n", "",
     "edge [ id \"e{}\" source {} target {} q {} ]\n", "]"},
    {R"(<graphml><key id="d" attr.name="q"/><graph>)", R"(<node id="{}"/>)", "",
     R"(<edge id="e{}" source="{}" target="{}"><data key="d">{}</data></edge>)",
     "</graph></graphml>"},
    {"function mpc = x\nmpc.bus = [\n", "{}, 1;\n", "];\nmpc.branch = [",
     "{1} {2} 0 0 0 0 ...\n 0 0 0 0 1 % {0} {3}\n", "];"},
    {"[Junctions]\n", "{} 0 ; node\n", "[PIPES]\n", "e{} {} {} 1 ; {}\n", "[END]"},
}};

std::string write(const Network& network, const Syntax& syntax) {
  std::string text = syntax.start;
  for (size_t node = 0; node < network.nodes.size(); ++node)
    text += fmt::format(fmt::runtime(syntax.node), node);
  text += syntax.middle;
  for (size_t i = 0; i < network.links.size(); ++i) {
    text += fmt::format(fmt::runtime(syntax.link), i, network.links[i].source,
                        network.links[i].target, network.links[i].q);
  }
  return text + syntax.end;
}

TEST(RoundTrip, EveryFormatKeepsEveryLink) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const Network network = random_network(seed, 2);
    const std::string model_file = to_json(network);
    const Network again = parse_network(model_file, "model").network;
    EXPECT_EQ(to_json(again), model_file);
    EXPECT_DOUBLE_EQ(brute_force(again), brute_force(network));
    for (size_t format = 0; format < kSyntaxes.size(); ++format) {
      const Network read =
          parse(write(network, kSyntaxes[format]), {.link_q = 0.125, .opposite_arcs = "keep"})
              .network;
      ASSERT_EQ(read.links.size(), network.links.size());
      for (size_t i = 0; i < read.links.size(); ++i) {
        EXPECT_EQ(read.nodes[read.links[i].source].id, std::to_string(network.links[i].source));
        EXPECT_EQ(read.nodes[read.links[i].target].id, std::to_string(network.links[i].target));
        EXPECT_EQ(read.links[i].q, format < 3 ? network.links[i].q : 0.125);
      }
    }
  }
}

TEST(RoundTrip, DamagedFilesAreReadOrRefusedButNeverCrash) {
  std::mt19937 random(1);
  int refused = 0;
  for (uint64_t seed = 0; seed < 3000; ++seed) {
    const Network network = random_network(seed, 2);
    std::string text = seed % 6 == 5 ? to_json(network) : write(network, kSyntaxes[seed % 6]);
    text[random() % text.size()] = static_cast<char>(random());
    text.erase(random() % text.size(), random() % 20);
    const std::string message = refusal(text, {.link_q = 0.1});
    refused += message.starts_with("input:") ? 1 : 0;
    ASSERT_TRUE(message.starts_with("input:") || message == "nothing was thrown") << message;
  }
  EXPECT_GT(refused, 1000);
}

}  // namespace
}  // namespace rarenet::testing
