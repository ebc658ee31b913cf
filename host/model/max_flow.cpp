#include "host/model/max_flow.hpp"

#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>

namespace rarenet {

MaxFlow max_flow(const Topology& graph, Amount most) {
  using Graph = boost::compressed_sparse_row_graph<boost::directedS>;
  using Edge = Graph::edge_descriptor;
  // Arcs 2l and 2l + 1 are the two ways along link l. Two more links lead to node 0, and hold the
  // flow to `most`. One would not do: on a path of two arcs, Boost leaves the reverse arcs as they
  // were.
  const NodeId tap = graph.nodes + 1;
  const auto tail_of = [&](int arc) {
    const int extra = arc / 2 - graph.link_count();
    const LinkEnds ends = extra < 0    ? graph.ends[arc / 2]
                          : extra == 0 ? LinkEnds{tap, tap - 1}
                                       : LinkEnds{tap - 1, 0};
    return arc % 2 == 0 ? ends.a : ends.b;
  };
  const int arcs = 2 * graph.link_count() + 4;
  const std::vector<int> by_tail = Lists<int>::grouped(tap + 1, [&](auto emit) {
                                     for (int arc = 0; arc < arcs; ++arc) emit(tail_of(arc), arc);
                                   }).items;
  std::vector<std::pair<size_t, size_t>> edges(arcs);
  std::vector<size_t> place(arcs);
  std::vector<Amount> capacities(arcs);
  for (int index = 0; index < arcs; ++index) {
    const int arc = by_tail[index];
    place[arc] = index;
    edges[index] = {tail_of(arc), tail_of(arc ^ 1)};
    if (arc / 2 < graph.link_count() && (arc % 2 == 0 || graph.one_way[arc / 2] == 0))
      capacities[index] = graph.capacities[arc / 2];
  }
  capacities[place[arcs - 4]] = capacities[place[arcs - 2]] = most;
  std::vector<Edge> reverse(arcs);
  for (int arc = 0; arc < arcs; ++arc) reverse[place[arc]] = Edge(tail_of(arc ^ 1), place[arc ^ 1]);

  const Graph sparse(boost::edges_are_sorted, edges.begin(), edges.end(), tap + 1);
  const auto by_edge = [&](auto& values) {
    return boost::make_iterator_property_map(values.begin(), get(boost::edge_index, sparse));
  };
  std::vector<Amount> residual(arcs);
  std::vector<boost::default_color_type> colours(tap + 1);
  MaxFlow flow;
  flow.value = boost::boykov_kolmogorov_max_flow(sparse, by_edge(capacities), by_edge(residual),
                                                 by_edge(reverse), colours.data(),
                                                 get(boost::vertex_index, sparse), tap, 1);
  for (size_t link = 0; link < graph.ends.size(); ++link)
    flow.by_link.push_back(capacities[place[2 * link]] - residual[place[2 * link]]);
  const auto upstream = Lists<Arc>::grouped(graph.nodes, [&](auto emit) {
    for (int arc = 0; arc < arcs - 4; ++arc) {
      if (residual[place[arc]] > 0) emit(tail_of(arc ^ 1), Arc{tail_of(arc), arc / 2});
    }
  });
  flow.is_downstream.resize(graph.nodes);
  for (const NodeId node : breadth_first(upstream, 1)) flow.is_downstream[node] = 1;
  return flow;
}

}  // namespace rarenet
