// SNDlib's native format. Only its nodes and links are read.
#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"

namespace rarenet {
namespace {

/// Brackets are words of their own.
std::vector<std::string_view> words_in(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trimmed(line.substr(0, line.find('#'))); !line.empty(); line = trimmed(line)) {
    words.push_back(line.substr(0, std::max<size_t>(line.find_first_of(" \t()"), 1)));
    line.remove_prefix(words.back().size());
  }
  return words;
}

bool are_degrees(std::string_view longitude, std::string_view latitude) {
  const auto x = parse_decimal(longitude, '.');
  const auto y = parse_decimal(latitude, '.');
  return x && y && std::abs(x->value()) <= 180 && std::abs(y->value()) <= 90;
}

}  // namespace

Document read_sndlib(const Text& text) {
  Document document(text, "SNDlib");
  document.opposites = Opposites::kParallel;
  std::vector<std::vector<std::string_view>> nodes;
  std::string_view section;
  bool has_links = false;
  for (std::string_view rest = text.content; !rest.empty();) {
    const std::vector<std::string_view> words = words_in(take_line(rest));
    if (words.empty()) continue;
    const size_t offset = text.offset_of(words[0]);
    if (words.size() == 2 && words[1] == "(" && is_among(words[0], "NODES LINKS")) {
      section = words[0];
      has_links = has_links || section == "LINKS";
    } else if (words[0] == ")") {
      section = {};
    } else if (section == "NODES") {
      nodes.push_back(words);
    } else if (section == "LINKS") {
      if (words.size() < 5 || words[1] != "(" || words[4] != ")")
        text.fail(offset, "expected a link, as in L1 ( A B ); repair this line");
      document.links.add_row(offset);
      document.links.add("id", words[0]);
      document.links.add("source", words[2]);
      document.links.add("target", words[3]);
      // What is installed already. In a design problem that is nothing, and --link-capacity
      // applies.
      if (words.size() > 5 && real_or_nan(words[5]) != 0) document.links.add("capacity", words[5]);
    }
  }
  if (!section.empty())
    text.fail(text.offset_of(section),
              "this section never closes; if the file is cut short, copy it again");
  if (!has_links)
    text.fail(0, "no LINKS section; give the network's file, not a model's or a solution's");
  // Some instances have a drawing's coordinates in place of degrees.
  const bool on_earth = std::ranges::all_of(
      nodes, [](const auto& words) { return words.size() < 4 || are_degrees(words[2], words[3]); });
  for (const std::vector<std::string_view>& words : nodes) {
    document.nodes.add_row(text.offset_of(words[0]));
    document.nodes.add("id", words[0]);
    if (words.size() < 4) continue;
    document.nodes.add(on_earth ? "longitude" : "x", words[2]);
    document.nodes.add(on_earth ? "latitude" : "y", words[3]);
  }
  return document;
}

}  // namespace rarenet
