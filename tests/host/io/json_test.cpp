#include <nlohmann/json.hpp>
#include <random>

#include "host/io/text/json_events.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

struct Transcript final : JsonEvents {
  std::string written;

  void open(bool is_object, size_t /*offset*/) override { written += is_object ? '{' : '['; }
  void close(size_t /*offset*/) override { written += ')'; }
  void key(std::string_view name) override { written.append(name) += ':'; }
  void value(std::string_view text, size_t /*offset*/) override { written.append(text) += ','; }
};

std::string transcript(const std::string& content) {
  Transcript events;
  parse_json(Text{"input", content}, events);
  return events.written;
}

const std::string kEveryToken = R"({"a\"b": [0, -1.50e-3, 2E+5, true, false, null, [], {}], // c
  /* d */ "": {"e": "\u00e9\ud83d\ude00\\\n/"}})";

TEST(Json, KeepsDigitsAndDecodesEscapes) {
  EXPECT_EQ(transcript(kEveryToken), "{a\"b:[0,-1.50e-3,2E+5,true,false,,[){)):{e:é😀\\\n/,))");
}

TEST(Json, AcceptsWhatNlohmannJsonDoes) {
  const std::string alphabet = "{}[]:,\"\\/*-+.0e5u \n\t";
  std::mt19937 random(1);
  int accepted = 0;
  for (int round = 0; round < 5000; ++round) {
    std::string text = kEveryToken;
    const size_t at = random() % text.size();
    const size_t removed = round % 10 == 0 ? text.size() : random() % 3;
    const size_t added = random() % 2;
    text.replace(at, removed, added, alphabet[random() % alphabet.size()]);
    const std::string message = error_of([&] { transcript(text); });
    const bool valid = nlohmann::json::accept(text, true);
    ASSERT_EQ(message.find("not valid JSON") == std::string::npos, valid) << text << message;
    accepted += valid ? 1 : 0;
  }
  EXPECT_GT(accepted, 500);
  EXPECT_LT(accepted, 4500);
}

TEST(Json, TakesPythonsNanAsNoValue) {
  const auto with_q = [](const std::string& q) {
    const std::string link = R"({"source": 1, "target": 2, "capacity": Infinity, "q": )" + q + "}";
    return parse_network(R"({"edges": [)" + link + "]}", "input",
                         {.terminals = {"all"}, .link_q = 0.25});
  };
  EXPECT_EQ(with_q("NaN").network.links.at(0).q, 0.25);
  EXPECT_MENTIONS(error_of([&] { with_q("-Infinity"); }), "not a number");
}

}  // namespace
}  // namespace rarenet::testing
