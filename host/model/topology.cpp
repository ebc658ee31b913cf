#include "host/model/topology.hpp"

#include <boost/graph/breadth_first_search.hpp>
#include <boost/iterator/transform_iterator.hpp>

namespace rarenet {
namespace {

/// The arcs as an IncidenceGraph of Boost.Graph, with nothing copied.
struct ArcGraph {
  struct From {
    NodeId node;
    std::pair<NodeId, NodeId> operator()(Arc arc) const { return {node, arc.to}; }
  };
  using vertex_descriptor = NodeId;
  using edge_descriptor = std::pair<NodeId, NodeId>;
  using out_edge_iterator = boost::transform_iterator<From, const Arc*>;
  using directed_category = boost::directed_tag;
  using edge_parallel_category = boost::allow_parallel_edge_tag;
  using traversal_category = boost::incidence_graph_tag;
  using degree_size_type = int;

  const Lists<Arc>& arcs;

  friend auto out_edges(NodeId node, const ArcGraph& graph) {
    return std::pair(out_edge_iterator(graph.arcs[node].begin(), {node}),
                     out_edge_iterator(graph.arcs[node].end(), {node}));
  }
  friend int out_degree(NodeId node, const ArcGraph& graph) { return graph.arcs[node].size(); }
};

/// Breadth-first searches that skip what earlier ones have reached.
class BreadthFirst {
 public:
  explicit BreadthFirst(const Lists<Arc>& arcs)
      : graph_{arcs}, colours_(arcs.size(), boost::white_color) {}

  bool has_reached(NodeId node) const { return colours_[node] != boost::white_color; }

  template <class Recorder>
  void from(NodeId start, Recorder recorder) {
    boost::breadth_first_visit(graph_, start, queue_, boost::make_bfs_visitor(recorder),
                               colours_.data());
  }

 private:
  ArcGraph graph_;
  std::vector<boost::default_color_type> colours_;
  boost::queue<NodeId> queue_;
};

}  // namespace

Lists<Arc> arcs_of(int nodes, const std::vector<LinkEnds>& ends) {
  return Lists<Arc>::grouped(nodes, [&](auto emit) {
    for (LinkId link = 0; link < count_of(ends); ++link) {
      if (ends[link].a == ends[link].b) continue;
      emit(ends[link].a, Arc{ends[link].b, link});
      emit(ends[link].b, Arc{ends[link].a, link});
    }
  });
}

std::vector<NodeId> breadth_first(const Lists<Arc>& arcs, NodeId start) {
  std::vector<NodeId> order;
  order.reserve(arcs.size());
  BreadthFirst(arcs).from(
      start, boost::write_property(boost::typed_identity_property_map<NodeId>(),
                                   std::back_inserter(order), boost::on_discover_vertex()));
  return order;
}

std::vector<int> hops_from(const Lists<Arc>& arcs, NodeId start) {
  std::vector<int> hops(arcs.size(), -1);
  hops[start] = 0;
  BreadthFirst(arcs).from(start, boost::record_distances(hops.data(), boost::on_tree_edge()));
  return hops;
}

int count_parts(const Lists<Arc>& arcs) {
  BreadthFirst search(arcs);
  int parts = 0;
  for (NodeId node = 0; node < arcs.size(); ++node) {
    if (search.has_reached(node)) continue;
    search.from(node, boost::null_visitor());
    ++parts;
  }
  return parts;
}

}  // namespace rarenet
