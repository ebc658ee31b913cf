// EPANET input files. Every pipe, pump and valve is a link. One that starts closed may open in
// operation, so it is dropped only if --out-of-service says so.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <unordered_set>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"

namespace rarenet {
namespace {

using Fields = std::vector<std::string_view>;

void split_words(std::string_view line, Fields& words) {
  words.clear();
  for (line = trimmed(line.substr(0, line.find(';'))); !line.empty(); line = trimmed(line)) {
    const bool is_quoted = line[0] == '"';
    if (is_quoted) line.remove_prefix(1);
    words.push_back(line.substr(0, line.find_first_of(is_quoted ? "\"" : " \t")));
    line.remove_prefix(std::min(words.back().size() + 1, line.size()));
  }
}

/// Calls visit(section, words) for each line of data. Section names are in lower case.
void for_each_entry(const Text& text,
                    const std::function<void(const std::string&, const Fields&)>& visit) {
  std::string section;
  Fields words;
  for (std::string_view rest = text.content; !rest.empty() && section != "end";) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.starts_with('[')) {
      section = lowercase(trimmed(line.substr(1, line.find(']') - 1)));
      continue;
    }
    split_words(line, words);
    if (!words.empty()) visit(section, words);
  }
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::ranges::any_of(
      choices, [&](std::string_view choice) { return equal_ignoring_case(word, choice); });
}

}  // namespace

Document read_epanet(const Text& text, bool with_status) {
  // Units and coordinates usually come after what they apply to.
  bool metric = false;
  std::unordered_map<std::string_view, std::pair<std::string_view, std::string_view>> positions;
  std::unordered_map<std::string_view, std::string_view> statuses;
  std::unordered_set<std::string_view> has_categories;  // They replace a junction's own demand.
  for_each_entry(text, [&](const std::string& section, const Fields& words) {
    if (section == "demands") has_categories.insert(words[0]);
    if (section == "status" && words.size() > 1) statuses[words[0]] = words[1];
    if (section == "options" && words.size() > 1 && is_one_of(words[0], {"units"})) {
      metric = is_one_of(words[1], {"lps", "lpm", "mld", "cmh", "cmd", "cms", "si"});
    }
    if (section == "coordinates" && words.size() > 2) positions[words[0]] = {words[1], words[2]};
  });

  Document document(text, "EPANET");
  document.opposites = Opposites::kParallel;
  std::vector<std::string_view> closed;
  for_each_entry(text, [&](const std::string& section, const Fields& words) {
    const size_t offset = text.offset_of(words[0]);
    const size_t load = section == "demands" ? 1
                        : section == "junctions" && !has_categories.contains(words[0])
                            ? 2
                            : words.size();
    if (load < words.size() && real_or_nan(words[load]) != 0)
      document.injections.push_back(
          {&text, offset, std::string(words[0]), real_or_nan(words[load]), false});
    if (section == "reservoirs")
      document.injections.push_back(
          {&text, offset, std::string(words[0]), real_or_nan("inf"), true});
    if (is_one_of(section, {"junctions", "reservoirs", "tanks"})) {
      document.nodes.add_row(offset);
      document.nodes.add("id", words[0]);
      if (const auto position = positions.find(words[0]); position != positions.end()) {
        document.nodes.add("x", position->second.first);
        document.nodes.add("y", position->second.second);
      }
    } else if (is_one_of(section, {"pipes", "pumps", "valves"})) {
      if (words.size() < 3)
        text.fail(offset, "a link needs an id and two nodes; complete this line");
      document.links.add_row(offset);
      document.links.add("ID", words[0]);
      document.links.add("Node1", words[1]);
      document.links.add("Node2", words[2]);
      if (section == "pipes" && words.size() > 3)
        document.links.add(metric ? "Length (m)" : "Length (ft)", words[3]);
      const bool is_check_valve =
          section == "pipes" && words.size() > 3 && is_one_of(words.back(), {"cv"});
      const bool regulates =
          section == "valves" && words.size() > 4 && is_one_of(words[4], {"prv", "psv"});
      document.one_way.push_back(
          static_cast<char>(section == "pumps" || is_check_valve || regulates));
      const auto given = statuses.find(words[0]);
      const bool is_closed = given != statuses.end() ? is_one_of(given->second, {"closed"})
                                                     : section == "pipes" && words.size() > 6 &&
                                                           is_one_of(words.back(), {"closed"});
      if (is_closed) closed.push_back(words[0]);
      if (with_status) document.links.add("status", is_closed ? "closed" : "open");
    }
  });
  if (!closed.empty() && !with_status) {
    document.warnings.push_back(fmt::format(
        "{}: link {}{} closed at the start, but taken as in service; give --out-of-service closed "
        "to drop such links",
        text.place(text.offset_of(closed[0])), in_quotes(closed[0]),
        closed.size() == 1 ? " is" : fmt::format(" and {} more are", closed.size() - 1)));
  }
  return document;
}

}  // namespace rarenet
