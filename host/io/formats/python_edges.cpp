// Edge lists as NetworkX writes them or Python prints them: "A B {'q': 0.1}", "(0, 1) (0, 2) {}"
// and "[('A', 'B', {'q': 0.1}), ...]". Nothing is evaluated.
#include <fmt/core.h>

#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"

namespace rarenet {
namespace {

using Items = std::vector<std::string_view>;

/// Splits at the separators that are outside brackets and quotes. A quote counts only where it
/// starts an item, so that O'Hare is a name.
Items split_outside(const Text& text, std::string_view list, std::string_view separators) {
  Items items;
  size_t start = 0;
  int depth = 0;
  char quote = 0;
  for (size_t i = 0; i <= list.size(); ++i) {
    const char c = i < list.size() ? list[i] : separators[0];
    if (quote != 0) {
      i += c == '\\' ? 1 : 0;
      quote = c == quote ? char{0} : quote;
    } else if ((c == '\'' || c == '"') &&
               (i == 0 ||
                std::string_view(" \t\n,:([{").find(list[i - 1]) != std::string_view::npos)) {
      quote = c;
    } else if (c == '(' || c == '[' || c == '{' || c == ')' || c == ']' || c == '}') {
      depth += c == '(' || c == '[' || c == '{' ? 1 : -1;
    } else if (depth == 0 && separators.find(c) != std::string_view::npos) {
      if (const std::string_view item = trimmed(list.substr(start, i - start)); !item.empty())
        items.push_back(item);
      start = i + 1;
    }
  }
  if (depth != 0 || quote != 0)
    text.fail(text.offset_of(list), "a bracket or a quote does not close; repair this line");
  return items;
}

bool is_within(std::string_view item, char open, char close) {
  return item.size() > 1 && item.front() == open && item.back() == close;
}

std::string_view inside(std::string_view item) { return item.substr(1, item.size() - 2); }

/// Without quotes, or NumPy's "np.float64(...)".
std::string_view plain(std::string_view item) {
  if (item.starts_with("np.") && item.ends_with(')') && item.find('(') != std::string_view::npos)
    item = inside(item.substr(item.find('(')));
  return is_within(item, '\'', '\'') || is_within(item, '"', '"') ? inside(item) : item;
}

void add_edge(const Text& text, Items items, Records& links) {
  const size_t offset = text.offset_of(items[0]);
  const std::string_view data = is_within(items.back(), '{', '}') ? items.back() : "";
  if (!data.empty()) items.pop_back();
  // A multigraph's key may stand before the dictionary.
  const bool has_key = items.size() == 3 && std::ranges::all_of(items[2], is_digit);
  if (items.size() < 2 || (!data.empty() && items.size() > 2 && !has_key)) {
    text.fail(offset,
              "expected two nodes before the dictionary; if names have spaces, write the file with "
              "delimiter=\",\", or as GraphML");
  }
  links.add_row(offset);
  for (size_t i = 0; i < (data.empty() ? items.size() : 2); ++i)
    links.add(i == 0 ? "source" : i == 1 ? "target" : std::to_string(i + 1), plain(items[i]));
  if (data.empty()) return;
  for (const std::string_view entry : split_outside(text, inside(data), ",")) {
    const Items pair = split_outside(text, entry, ":");
    if (pair.size() != 2)
      text.fail(offset, in_quotes(entry) + " is not a key and a value; repair the dictionary");
    const std::string_view key = plain(pair[0]);
    if (!is_among(key, "source target")) links.add(key, plain(pair[1]));
  }
}

}  // namespace

Document read_python_edges(const Text& text) {
  Document document(text, "NetworkX edge list");
  document.links.set_own({"source", "target"});
  document.links.column("source");
  document.links.column("target");
  const auto add_tuple = [&](std::string_view tuple) {
    const Items items =
        is_within(tuple, '(', ')') ? split_outside(text, inside(tuple), ",") : Items();
    if (items.empty())
      text.fail(text.offset_of(tuple), in_quotes(tuple) + " is not a link; give two nodes");
    add_edge(text, items, document.links);
  };
  if (const std::string_view all = trimmed(text.content); is_within(all, '[', ']')) {
    std::ranges::for_each(split_outside(text, inside(all), ","), add_tuple);
    return document;
  }
  for (std::string_view rest = text.content; !rest.empty();) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.empty() || line[0] == '#') continue;
    Items items = split_outside(text, line, "\t,;|");
    if (items.size() == 1) items = split_outside(text, items[0], " ");
    if (items.size() == 1) {
      add_tuple(items[0]);
    } else if (!items.empty()) {
      add_edge(text, items, document.links);
    }
  }
  return document;
}

}  // namespace rarenet
