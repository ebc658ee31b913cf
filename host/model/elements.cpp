#include "host/model/elements.hpp"

#include <algorithm>

#include "host/model/causes.hpp"

namespace rarenet {

Elements::Elements(const Model& model) {
  std::vector<Element> of_link(model.link_count());
  std::vector<Element> of_node(model.nodes);
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    const bool is_node = model.links_of[shock].size() > 1;
    const int index = is_node ? node_struck_by(model, shock) : model.links_of[shock][0];
    has_groups = has_groups || index < 0;
    if (index < 0) continue;
    has_nodes = has_nodes || is_node;
    Element& element = (is_node ? of_node : of_link)[index];
    const bool is_likeliest =
        element.q == 0 || model.shocks[element.shock].q < model.shocks[shock].q;
    element = {is_node, index, either(element.q, model.shocks[shock].q),
               is_likeliest ? shock : element.shock};
  }
  for (const auto* all : {&of_link, &of_node}) {
    std::ranges::copy_if(*all, std::back_inserter(list),
                         [](const Element& element) { return element.q > 0; });
  }
  std::vector<LinkId> links;
  for (const NodeId node : breadth_first(model.arcs, 0)) {
    for (const Arc arc : model.arcs[node]) links.push_back(arc.link);
  }
  reorder(model, links);
}

void Elements::reorder(const Model& model, const std::vector<LinkId>& links) {
  const std::vector<Element> old = std::exchange(list, {});
  std::vector<const Element*> of_link(model.link_count());
  std::vector<const Element*> of_node(model.nodes);
  for (const Element& element : old)
    (element.is_node ? of_node : of_link)[element.index] = &element;
  for (const LinkId link : links) {
    for (const Element** next :
         {&of_node[model.ends[link].a], &of_node[model.ends[link].b], &of_link[link]}) {
      if (*next != nullptr) list.push_back(*std::exchange(*next, nullptr));
    }
  }
}

}  // namespace rarenet
