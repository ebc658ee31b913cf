#include "host/io/schema/parts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/base/disjoint_sets.hpp"
#include "host/base/lists.hpp"
#include "host/base/strings.hpp"

namespace rarenet {
namespace {

constexpr size_t kNamedParts = 3;

class Parts {
 public:
  Parts(const Records& links, const LinkRows& rows, const NodeTable& nodes, const Network& network)
      : links_(links),
        rows_(rows),
        nodes_(nodes),
        network_(network),
        sets_(count_of(network.nodes)),
        sizes_(network.nodes.size()) {
    for (const Link& link : network.links)
      sets_.unite(static_cast<int>(link.source), static_cast<int>(link.target));
    for (const size_t source : network.sources)
      sets_.unite(static_cast<int>(source), static_cast<int>(network.sources[0]));
    for (size_t node = 0; node < sizes_.size(); ++node) ++sizes_[of(node)];
  }

  int of(size_t node) { return sets_.find(static_cast<int>(node)); }
  size_t size(int part) const { return sizes_[part]; }

  /// As '"X" and 2 more nodes, from links.csv:7, links.csv:9'.
  std::string describe(size_t terminal) {
    const int part = of(terminal);
    std::vector<std::string> names{in_quotes(network_.nodes[terminal].id)};
    for (size_t node = 0; node < sizes_.size() && names.size() < kNamedParts; ++node) {
      if (node != terminal && of(node) == part) names.push_back(in_quotes(network_.nodes[node].id));
    }
    std::string text = fmt::format("{}", fmt::join(names, ", "));
    if (size(part) > names.size()) text += fmt::format(" and {} more", size(part) - names.size());
    std::vector<std::string> places;
    for (size_t link = 0; link < network_.links.size() && places.size() < kNamedParts; ++link) {
      if (of(network_.links[link].source) == part)
        places.push_back(links_.place(rows_.of_link[link]));
    }
    if (places.empty() && !nodes_.place_of(terminal).empty())
      places.push_back(nodes_.place_of(terminal));
    if (!places.empty()) text += fmt::format(", from {}", fmt::join(places, ", "));
    const auto leaves = std::ranges::find_if(rows_.dropped, [&](const DroppedLink& each) {
      return (of(each.link.source) == part) != (of(each.link.target) == part);
    });
    if (leaves != rows_.dropped.end())
      text += fmt::format(", whose link at {} is out of service", links_.place(leaves->row));
    return text;
  }

 private:
  const Records& links_;
  const LinkRows& rows_;
  const NodeTable& nodes_;
  const Network& network_;
  DisjointSets sets_;
  std::vector<size_t> sizes_;
};

}  // namespace

void warn_if_parted(const Records& links, const LinkRows& rows, const NodeTable& nodes,
                    Reading& reading) {
  const Network& network = reading.network;
  if (network.terminals.empty()) return;
  Parts parts(links, rows, nodes, network);
  const size_t anchor = !network.sources.empty()
                            ? network.sources[0]
                            : std::ranges::max(network.terminals, {}, [&](size_t node) {
                                return parts.size(parts.of(node));
                              });
  std::vector<char> is_counted(network.nodes.size());
  is_counted[parts.of(anchor)] = 1;
  std::vector<std::string> others;
  size_t count = 0;
  for (const size_t terminal : network.terminals) {
    if (std::exchange(is_counted[parts.of(terminal)], 1) == 0 && count++ < kNamedParts)
      others.push_back(parts.describe(terminal));
  }
  if (count == 0) return;
  reading.warnings.push_back(fmt::format(
      "the terminals are not connected even when everything works, so the unreliability is 1; "
      "check "
      "for misspelt names and rows that are not links. Apart from the {} nodes with {}: {}{}",
      parts.size(parts.of(anchor)), in_quotes(network.nodes[anchor].id), fmt::join(others, "; "),
      count > kNamedParts ? fmt::format("; and {} more parts", count - kNamedParts) : ""));
}

}  // namespace rarenet
