// NetworkX node-link JSON, read as a stream of events so that no tree is built, and so that
// numbers keep the digits they were written with.
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/text/json_events.hpp"

namespace rarenet {
namespace {

enum class Place : uint8_t {
  kRoot,
  kGraph,
  kRows,
  kRow,
  kGroups,
  kGroup,
  kNames,
  kMembers,
  kTuple,
  kStates,
  kState,
  kObject,
  kIgnored
};

class NodeLinkReader final : public JsonEvents {
 public:
  explicit NodeLinkReader(const Text& text) : text_(text), document_(text, "node-link JSON") {
    document_.ends_may_be_positions = true;
    for (Records* const records : {&document_.links, &document_.nodes})
      records->set_own({"source", "target", "q", "mttr", "capacity", "length", "one_way", "load",
                        "supply", "customers"});
  }

  Document read() {
    parse_json(text_, *this);
    if (!has_links_)
      text_.fail(
          0,
          R"(no "edges" or "links" array; expected NetworkX node-link JSON, as rarenet generate writes)");
    if (multigraph_ && !document_.directed) document_.opposites = Opposites::kParallel;
    return std::move(document_);
  }

  void key(std::string_view name) override {
    if (places_.back() != Place::kIgnored) key_ = name;
  }

  void open(bool is_object, size_t offset) override {
    if (places_.empty() && !is_object)
      text_.fail(offset, R"(a JSON array; expected an object with "nodes" and "edges")");
    places_.push_back(places_.empty() ? Place::kRoot : enter(is_object, offset));
  }

  void close(size_t offset) override {
    const Place left = places_.back();
    places_.pop_back();
    if (left == Place::kGroup) finish_group();
    if (left == Place::kState) states_ += state_[0] + ":" + state_[1] + ";";
    // An object in place of a value is kept as a mark, so that failure data is not lost unseen.
    if (left == Place::kObject) rows_->add(object_key_, object_id_.empty() ? "{...}" : object_id_);
    if (left == Place::kStates) rows_->add("states", states_);
    if (left != Place::kTuple || places_.back() == Place::kTuple) return;
    if (places_.back() == Place::kMembers && key_is({"links", "edges"}) && tuple_.size() == 2) {
      members_.push_back({offset, "source", tuple_[0], tuple_[1]});
      return;
    }
    // NetworkX writes a tuple as an array: a grid's node (0, 1), or a position.
    std::string joined;
    for (const std::string& item : tuple_) joined += (joined.empty() ? "" : ", ") + item;
    value("(" + joined + ")", offset);
  }

  void value(std::string_view text, size_t offset) override {
    if (places_.empty()) return;
    switch (places_.back()) {
      case Place::kRow:
        if (rows_ == &document_.links && !document_.ends_are_quoted && text_.content[offset] == '"')
          document_.ends_are_quoted = key_is({"source", "target", "from", "to"});
        return rows_->add(key_, text);
      case Place::kObject:
        if (key_is({"id"})) object_id_ = text;
        document_.ends_may_be_positions =
            document_.ends_may_be_positions &&
            !(key_is({"id"}) && is_among(object_key_, "source target"));
        return;
      case Place::kStates:
        return void(states_ += "?;");
      case Place::kState:
        if (key_is({"capacity"})) state_[0] = text;
        if (key_is({"probability"})) state_[1] = text;
        return;
      case Place::kTuple:
        return void(tuple_.emplace_back(text));
      case Place::kNames:
        return void(names()->emplace_back(text));
      case Place::kMembers:
        return members_.push_back({offset, key_is({"nodes"}) ? "node" : "link", std::string(text)});
      case Place::kGroup:
        return group_attribute(text, offset);
      case Place::kRows:
        if (rows_ == &document_.links)
          text_.fail(offset, R"(a link must be an object with "source" and "target")");
        rows_->add_row(offset);
        return rows_->add("id", text);
      case Place::kGroups:
        text_.fail(offset, R"(a group must be an object with "name", "q", and "links" or "nodes")");
      case Place::kRoot:
      case Place::kGraph:
        return graph_attribute(text, offset);
      case Place::kIgnored:
        return;
    }
  }

 private:
  struct Member {
    size_t offset;
    const char* role;
    std::string name;
    std::string target{};
  };

  bool key_is(std::initializer_list<std::string_view> names) const {
    return std::ranges::any_of(
        names, [&](std::string_view name) { return equal_ignoring_case(trimmed(key_), name); });
  }

  std::vector<std::string>* names() {
    return key_is({"terminals"}) ? &document_.terminals
           : key_is({"sources"}) ? &document_.sources
                                 : nullptr;
  }

  Place enter(bool is_object, size_t offset) {
    switch (places_.back()) {
      case Place::kRoot:
      case Place::kGraph:
        return enter_graph_attribute(is_object, offset);
      case Place::kRows:
        if (!is_object)
          text_.fail(
              offset,
              R"(an array where an object belongs; write {"source": ..., "target": ...} or {"id": ...})");
        rows_->add_row(offset);
        return Place::kRow;
      case Place::kGroups:
        if (!is_object) value("", offset);
        document_.groups.add_row(offset);
        return Place::kGroup;
      case Place::kGroup:
        return !is_object && key_is({"links", "edges", "nodes"}) ? Place::kMembers
                                                                 : Place::kIgnored;
      case Place::kStates:
        state_ = {};
        if (!is_object) value("", offset);
        return is_object ? Place::kState : Place::kIgnored;
      case Place::kNames:
      case Place::kMembers:
        if (is_object) text_.fail(offset, "an object where a name belongs; give the id alone");
        [[fallthrough]];
      case Place::kRow:
        states_.clear();
        if (!is_object && rows_ == &document_.links && key_is({"states"})) return Place::kStates;
        tuple_.clear();
        object_key_ = key_;
        object_id_.clear();
        return is_object ? Place::kObject : Place::kTuple;
      case Place::kTuple:
        return is_object ? Place::kIgnored : Place::kTuple;
      case Place::kState:
      case Place::kObject:
      case Place::kIgnored:
        break;
    }
    return Place::kIgnored;
  }

  Place enter_graph_attribute(bool is_object, size_t offset) {
    if (is_object) {
      if (key_is({"groups"}) || names() != nullptr)
        text_.fail(offset, in_quotes(key_) + " must be an array; put it in [ ]");
      return key_is({"graph"}) ? Place::kGraph : Place::kIgnored;
    }
    if (key_is({"groups"})) return Place::kGroups;
    if (names() != nullptr) return Place::kNames;
    if (!key_is({"nodes", "edges", "links"})) return Place::kIgnored;
    rows_ = key_is({"nodes"}) ? &document_.nodes : &document_.links;
    if (rows_->size() > 0)
      text_.fail(offset, "a second list of " + in_quotes(key_) + "; keep one, or join them");
    has_links_ = has_links_ || rows_ == &document_.links;
    return Place::kRows;
  }

  void graph_attribute(std::string_view text, size_t offset) {
    const bool yes = equal_ignoring_case(text, "true") || text == "1";
    if (key_is({"directed"})) document_.declares_undirected = !(document_.directed = yes);
    if (key_is({"created_with"}) && text.starts_with("OSMnx")) document_.length_unit = "m";
    if (key_is({"amount_unit"})) document_.amount_unit = trimmed(text);
    if (key_is({"multigraph"})) multigraph_ = yes;
    if (text.empty()) return;
    if (names() != nullptr) *names() = split(text, ',');
    if (key_is({"groups"}))
      text_.fail(offset,
                 R"("groups" must be an array of objects; see rarenet generate for the format)");
  }

  void group_attribute(std::string_view text, size_t offset) {
    if (key_is({"name", "id", "group"})) {
      group_name_ = trimmed(text);
    } else if (key_is({"links", "edges", "nodes"})) {
      if (!text.empty()) text_.fail(offset, in_quotes(key_) + " must be an array; put it in [ ]");
    } else {
      document_.groups.add(key_, text);
    }
  }

  void finish_group() {
    Records& groups = document_.groups;
    ++group_count_;
    groups.add("group",
               group_name_.empty() ? "group " + std::to_string(group_count_) : group_name_);
    for (const Member& member : members_) {
      groups.add_row(member.offset);
      groups.add(member.role, member.name);
      if (!member.target.empty()) groups.add("target", member.target);
    }
    members_.clear();
    group_name_.clear();
  }

  const Text& text_;
  Document document_;
  std::vector<Place> places_;
  std::string key_;
  std::string object_key_;  // Of an attribute that is an object, such as an end with its id.
  std::string object_id_;
  Records* rows_ = nullptr;
  std::vector<std::string> tuple_;
  std::string states_;  // As "capacity:probability;", again and again.
  std::array<std::string, 2> state_;
  std::vector<Member> members_;
  std::string group_name_;
  int group_count_ = 0;
  bool has_links_ = false;
  bool multigraph_ = false;
};

}  // namespace

Document read_node_link(const Text& text) { return NodeLinkReader(text).read(); }

}  // namespace rarenet
