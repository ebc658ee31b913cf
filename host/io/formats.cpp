#include "host/io/formats.hpp"

#include "host/io/strings.hpp"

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

}  // namespace

Document read_any_format(const Text& text, const ColumnChoices& choices) {
  constexpr int kLinesToLookAt = 200;
  std::string_view rest = trimmed(text.content);
  refuse_fenced_markup(text, rest);
  if (rest.starts_with('<')) return read_graphml(text);
  for (int looked_at = 0; !rest.empty() && looked_at < kLinesToLookAt;) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.empty() || line[0] == '%' || line[0] == '#' || line[0] == ';' ||
        line.starts_with("//"))
      continue;
    if (is_epanet_section(line)) return read_epanet(text);
    if (is_matpower_line(line)) return read_matpower(text);
    if (opens_gml_graph(std::string_view(text.content).substr(text.offset_of(line))))
      return read_gml(text);
    const bool opens_json =
        line[0] == '{' || line == "[" || line.starts_with("[{") || line.starts_with("[[");
    if (looked_at++ == 0 && opens_json) return read_node_link(text);
  }
  return read_table(text, Subject::kLinks, choices);
}

}  // namespace rarenet
