// GraphML, through pugixml, which reads no DTD and expands no declared entity. Loops that run for
// every link step by hand, since pugixml's ranges cost five calls into the library for each item.
#include <pugixml.hpp>
#include <unordered_map>

#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/text/foreign.hpp"

namespace rarenet {
namespace {

/// Whatever the namespace's prefix and the letter case.
bool is_named(pugi::xml_node element, std::string_view name) {
  const std::string_view full = element.name();
  if (full.size() < name.size()) return false;
  const size_t prefix = full.size() - name.size();
  return (prefix == 0 || full[prefix - 1] == ':') && equal_ignoring_case(full.substr(prefix), name);
}

std::string_view attribute(pugi::xml_node element, std::string_view name) {
  for (auto field = element.first_attribute(); field; field = field.next_attribute()) {
    if (equal_ignoring_case(field.name(), name)) return trimmed(field.value());
  }
  return {};
}

struct DepthCheck : pugi::xml_tree_walker {
  pugi::xml_node too_deep;

  bool for_each(pugi::xml_node& node) override {
    if (static_cast<size_t>(depth()) >= kMostNesting && node.type() == pugi::node_element)
      too_deep = node;
    return too_deep.empty();
  }
};

class GraphmlReader {
 public:
  explicit GraphmlReader(const Text& text) : text_(text), document_(text, "GraphML") {
    document_.links.set_own({"source", "target"});
    // These come first, so that an attribute of the same name cannot take their place.
    document_.nodes.column("id");
    for (const char* name : {"source", "target", "id"}) document_.links.column(name);
  }

  Document read() {
    pugi::xml_document tree;
    const pugi::xml_parse_result parsed =
        tree.load_buffer(text_.content.data(), text_.content.size(),
                         pugi::parse_default | pugi::parse_embed_pcdata, pugi::encoding_utf8);
    if (!parsed) {
      text_.fail(parsed.offset, "not valid XML (" + lowercase(parsed.description()) +
                                    "); if the file is cut short, export it again");
    }
    DepthCheck check;
    if (!tree.traverse(check)) text_.fail_too_deep(check.too_deep.offset_debug());
    const pugi::xml_node root = tree.document_element();
    if (!is_named(root, "graphml")) fail(root, advice_for_xml(root.name()));
    for (const pugi::xml_node child : root.children()) {
      if (is_named(child, "key")) declare(child);
    }
    bool has_graph = false;
    for (const pugi::xml_node child : root.children()) {
      if (!is_named(child, "graph")) continue;
      if (std::exchange(has_graph, true)) fail(child, "a second graph; keep one graph in a file");
      document_.directed = equal_ignoring_case(attribute(child, "edgedefault"), "directed");
      document_.declares_undirected =
          equal_ignoring_case(attribute(child, "edgedefault"), "undirected");
      read_graph(child);
    }
    return std::move(document_);
  }

 private:
  struct Key {
    std::string_view name;
    int node_column = -1;
    int link_column = -1;
  };

  [[noreturn]] void fail(pugi::xml_node element, const std::string& message) const {
    text_.fail(element.offset_debug(), message);
  }

  void declare(pugi::xml_node element) {
    Key& key = keys_[attribute(element, "id")];
    key.name = attribute(element, "attr.name");
    if (key.name.empty()) key.name = attribute(element, "id");
    const std::string domain = lowercase(attribute(element, "for"));
    const auto declare_in = [&](Records& records, std::string_view own_domain) {
      if (domain != own_domain && domain != "all" && !domain.empty()) return -1;
      const int column = records.column(key.name);
      for (const pugi::xml_node child : element.children()) {
        if (is_named(child, "default")) records.set_default(column, child.text().get());
      }
      return column;
    };
    key.node_column = declare_in(document_.nodes, "node");
    key.link_column = declare_in(document_.links, "edge");
  }

  /// A key that was never declared goes by its id.
  Key key_of(pugi::xml_node data) const {
    const auto found = keys_.find(attribute(data, "key"));
    return found == keys_.end() ? Key{attribute(data, "key")} : found->second;
  }

  void read_graph(pugi::xml_node graph) {
    const std::string_view edge_default = attribute(graph, "edgedefault");
    const bool directed =
        edge_default.empty() ? document_.directed : equal_ignoring_case(edge_default, "directed");
    for (auto child = graph.first_child(); child; child = child.next_sibling()) {
      if (is_named(child, "edge")) {
        const std::string_view own = attribute(child, "directed");
        const bool one_way =
            own.empty() ? directed : equal_ignoring_case(own, "true") || own == "1";
        if (one_way != document_.directed)
          document_.against_default.push_back(document_.links.size());
        read_record(child, document_.links, &Key::link_column);
      } else if (is_named(child, "node")) {
        read_record(child, document_.nodes, &Key::node_column);
      } else if (is_named(child, "hyperedge")) {
        fail(child, "a hyperedge; replace it with a node joined to each of its ends");
      } else if (is_named(child, "data")) {
        if (key_of(child).name == "created_with" &&
            std::string_view(child.text().get()).starts_with("OSMnx"))
          document_.length_unit = "m";
        if (key_of(child).name == "terminals") document_.terminals = split(child.text().get(), ',');
        if (key_of(child).name == "sources") document_.sources = split(child.text().get(), ',');
      }
    }
  }

  void read_record(pugi::xml_node element, Records& records, int Key::* column) {
    records.add_row(element.offset_debug());
    for (auto field = element.first_attribute(); field; field = field.next_attribute())
      records.add(field.name(), field.value());
    std::vector<pugi::xml_node> nested_graphs;
    for (auto child = element.first_child(); child; child = child.next_sibling()) {
      if (!is_named(child, "data")) {
        if (is_named(child, "graph")) nested_graphs.push_back(child);
        continue;
      }
      const Key key = key_of(child);
      records.add(key.*column >= 0 ? key.*column : records.column(key.name), child.text().get());
      // yEd keeps a node's name among its graphics.
      const pugi::xml_node label =
          child.find_node([](pugi::xml_node node) { return is_named(node, "NodeLabel"); });
      if (!label.empty()) records.add("label", label.text().get());
    }
    // As GML marks them.
    if (!nested_graphs.empty() ||
        (&records == &document_.nodes && !attribute(element, "yfiles.foldertype").empty()))
      records.add("isGroup", "1");
    for (const pugi::xml_node graph : nested_graphs) read_graph(graph);
  }

  const Text& text_;
  Document document_;
  std::unordered_map<std::string_view, Key> keys_;
};

}  // namespace

Document read_graphml(const Text& text) { return GraphmlReader(text).read(); }

}  // namespace rarenet
