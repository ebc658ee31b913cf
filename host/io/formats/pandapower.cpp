// pandapower's JSON. Each table is a pandas frame, written as a JSON string inside the file.
#include <fmt/core.h>

#include <unordered_set>

#include <cmath>
#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/node_names.hpp"
#include "host/io/schema/service.hpp"
#include "host/io/text/json_events.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

constexpr std::string_view kBranches = "line trafo impedance dcline tcsc";
constexpr std::string_view kInjections = "load gen sgen ext_grid";
constexpr std::string_view kUnread = "line_dc vsc";

/// A table in pandas's "split" form.
struct Frame final : JsonEvents {
  void open(bool /*is_object*/, size_t /*offset*/) override {
    if (++depth == 3 && part == "data") rows.emplace_back();
    if (depth == 4 && part == "data") rows.back().emplace_back();
  }
  void close(size_t /*offset*/) override { --depth; }
  void key(std::string_view name) override {
    if (depth == 1) part = name;
  }
  void value(std::string_view text, size_t /*offset*/) override {
    if (depth == 2 && part == "columns") columns.emplace_back(text);
    if (depth == 2 && part == "index") index.emplace_back(text);
    if (depth == 3 && part == "data") rows.back().emplace_back(text);
  }

  std::string_view cell(size_t row, std::string_view name) const {
    const auto column = static_cast<size_t>(std::ranges::find(columns, name) - columns.begin());
    return column < rows[row].size() ? without_point_zero(rows[row][column]) : "";
  }
  double real(size_t row, std::string_view name, double fallback = std::nan("")) const {
    return is_missing(cell(row, name)) ? fallback : real_or_nan(cell(row, name));
  }
  bool is_in_service(size_t row) const {
    return parse_yes_no(cell(row, "in_service")).value_or(true);
  }

  std::vector<std::string> columns;
  std::vector<std::string> index;
  std::vector<std::vector<std::string>> rows;
  size_t offset = 0;  ///< Of the table in the file.
  int depth = 0;
  std::string part;
};

/// Finds the tables, which older versions wrap in one more string.
class FrameFinder final : public JsonEvents {
 public:
  FrameFinder(const Text& file, std::map<std::string, Frame>& frames,
              std::optional<size_t> wrapped_at)
      : file_(file), frames_(frames), wrapped_at_(wrapped_at) {}

  void open(bool /*is_object*/, size_t /*offset*/) override { path_.emplace_back(); }
  void close(size_t /*offset*/) override { path_.pop_back(); }
  void key(std::string_view name) override { path_.back() = name; }

  void value(std::string_view text, size_t offset) override {
    if (path_.empty() || path_.back() != "_object" || !text.starts_with('{')) return;
    offset = wrapped_at_.value_or(offset);
    if (path_.size() == 1 && !wrapped_at_) {
      FrameFinder inner(file_, frames_, offset);
      return parse_inner(text, offset, "the network", inner);
    }
    if (path_.size() < 2 || path_.size() > 3) return;
    const std::string& name = path_[path_.size() - 2];
    if (!is_among(name, "bus switch trafo3w") && !is_among(name, kBranches) &&
        !is_among(name, kUnread) && !is_among(name, kInjections))
      return;
    Frame& frame = frames_[name] = {};
    frame.offset = offset;
    parse_inner(text, offset, "the table " + name, frame);
    if (frame.index.size() != frame.rows.size() || (frame.columns.empty() && name == "bus") ||
        frame.columns.size() > 1000)
      file_.fail(offset, "the table " + name +
                             " is not in pandas's split form; load the network and save it with a "
                             "current pandapower");
  }

 private:
  void parse_inner(std::string_view json, size_t offset, const std::string& what,
                   JsonEvents& events) const {
    try {
      parse_json(Text{"", std::string(json)}, events);
    } catch (const InputError&) {
      file_.fail(offset, what + " is not valid JSON; save the network again with to_json");
    }
  }

  const Text& file_;
  std::map<std::string, Frame>& frames_;
  std::optional<size_t> wrapped_at_;
  std::vector<std::string> path_;
};

class PandapowerReader {
 public:
  explicit PandapowerReader(const Text& text) : text_(text), document_(text, "pandapower") {
    document_.opposites = Opposites::kParallel;
    document_.declares_undirected = true;
    document_.lists_every_load = true;
  }

  Document read() {
    FrameFinder finder(text_, frames_, std::nullopt);
    parse_json(text_, finder);
    if (!frames_.contains("bus"))
      text_.fail(
          0,
          R"(no table of buses; expected a file from pandapower's to_json, or node-link JSON with "nodes" and "edges")");
    add_buses(frames_["bus"]);
    add_switches(frames_["switch"]);
    for (const std::string& kind : split(kBranches, ' ')) add_branches(kind, frames_[kind]);
    add_three_winding_transformers(frames_["trafo3w"]);
    for (const std::string& kind : split(kInjections, ' ')) add_injections(kind, frames_[kind]);
    for (const std::string& kind : split(kUnread, ' ')) {
      if (!frames_[kind].rows.empty())
        document_.warnings.push_back(
            fmt::format("{}: the table {} is not read; add any that matter as dcline",
                        text_.place(frames_[kind].offset), kind));
    }
    return std::move(document_);
  }

 private:
  /// The user's own columns may hold failure data, so all go along but those that we interpret.
  static void copy_other_columns(const Frame& frame, size_t row, Records& records) {
    for (size_t i = 0; i < std::min(frame.columns.size(), frame.rows[row].size()); ++i) {
      const std::string& name = frame.columns[i];
      if (!name.ends_with("bus") &&
          !is_among(name, "in_service geo closed element et id source target") &&
          !name.starts_with("tap_"))
        records.add(name, frame.rows[row][i]);
    }
  }

  void add_buses(const Frame& buses) {
    for (size_t row = 0; row < buses.rows.size(); ++row) {
      document_.nodes.add_row(buses.offset);
      document_.nodes.add("id", buses.index[row]);
      document_.nodes.add("in_service", buses.is_in_service(row) ? "1" : "0");
      if (!buses.is_in_service(row)) dead_buses_.insert(buses.index[row]);
      kilovolts_[buses.index[row]] = buses.real(row, "vn_kv");
      // A GeoJSON point, which is as often a drawing's as a map's.
      const std::string_view point = buses.cell(row, "geo");
      if (const size_t open = point.find('['); open != std::string_view::npos) {
        const std::vector<std::string> pair =
            split(point.substr(open + 1, point.find(']') - open - 1), ',');
        document_.nodes.add("x", pair[0]);
        document_.nodes.add("y", pair.back());
      }
      copy_other_columns(buses, row, document_.nodes);
    }
  }

  void add_link(const Frame& frame, size_t row, const std::string& id, std::string_view from,
                std::string_view to, bool in_service, double capacity) {
    Records& links = document_.links;
    links.add_row(frame.offset);
    links.add("source", from);
    links.add("target", to);
    links.add("id", id);
    links.add("in_service", in_service ? "1" : "0");
    copy_other_columns(frame, row, links);
    // After them, so that a capacity of the user's own comes first.
    if (!std::isnan(capacity)) links.add("capacity", fmt::format("{}", capacity));
  }

  /// One between two buses is a link. Any other only takes its branch out when it is open.
  void add_switches(const Frame& switches) {
    for (size_t row = 0; row < switches.rows.size(); ++row) {
      const bool is_closed = parse_yes_no(switches.cell(row, "closed")).value_or(true);
      const std::string_view kind = switches.cell(row, "et");
      const std::string_view bus = switches.cell(row, "bus");
      const std::string_view element = switches.cell(row, "element");
      if (kind == "b") {
        add_link(switches, row, "switch " + switches.index[row], bus, element, is_closed,
                 real_or_nan("inf"));
      } else if (!is_closed) {
        opened_.insert(kind == "t3"
                           ? fmt::format("trafo3w {} at {}", element, bus)
                           : fmt::format("{} {}", kind == "l" ? "line" : "trafo", element));
      }
    }
  }

  /// In MVA, for one circuit.
  double capacity_of(const std::string& kind, const Frame& frame, size_t row) {
    const double allowed =
        frame.real(row, "df", 1) * frame.real(row, "max_loading_percent", 100) / 100;
    if (kind == "trafo") return frame.real(row, "sn_mva") * allowed;
    if (kind != "line") return frame.real(row, "max_p_mw", real_or_nan("inf"));
    const auto voltage = kilovolts_.find(std::string(frame.cell(row, "from_bus")));
    return voltage == kilovolts_.end()
               ? std::nan("")
               : std::sqrt(3.0) * voltage->second * frame.real(row, "max_i_ka") * allowed;
  }

  /// A generator gives up to its limit or else its set point, and an external grid without limit.
  void add_injections(const std::string& kind, const Frame& frame) {
    for (size_t row = 0; row < frame.rows.size(); ++row) {
      const double set = kind == "ext_grid"
                             ? real_or_nan("inf")
                             : frame.real(row, "p_mw") * frame.real(row, "scaling", 1);
      if (!frame.is_in_service(row)) continue;
      document_.injections.push_back({&text_, frame.offset, std::string(frame.cell(row, "bus")),
                                      kind == "load" ? set : frame.real(row, "max_p_mw", set),
                                      kind != "load"});
    }
  }

  void add_branches(const std::string& kind, const Frame& frame) {
    for (size_t row = 0; row < frame.rows.size(); ++row) {
      const std::string id = kind + " " + frame.index[row];
      add_link(frame, row, id, frame.cell(row, kind == "trafo" ? "hv_bus" : "from_bus"),
               frame.cell(row, kind == "trafo" ? "lv_bus" : "to_bus"),
               frame.is_in_service(row) && !opened_.contains(id), capacity_of(kind, frame, row));
    }
  }

  void add_three_winding_transformers(const Frame& frame) {
    for (size_t row = 0; row < frame.rows.size(); ++row) {
      const std::string star = "trafo3w " + frame.index[row];
      bool is_used = false;
      for (const char* const side : {"hv_bus", "mv_bus", "lv_bus"}) {
        const std::string bus(frame.cell(row, side));
        const std::string id = fmt::format("{} at {}", star, bus);
        const bool in_service =
            frame.is_in_service(row) && !opened_.contains(id) && !dead_buses_.contains(bus);
        add_link(frame, row, id, bus, star, in_service,
                 frame.real(row, fmt::format("sn_{:.2}_mva", side)));
        is_used = is_used || in_service;
      }
      document_.nodes.add_row(frame.offset);
      document_.nodes.add("id", star);
      document_.nodes.add("in_service", is_used ? "1" : "0");
    }
  }

  const Text& text_;
  Document document_;
  std::map<std::string, Frame> frames_;
  std::map<std::string, double> kilovolts_;
  std::unordered_set<std::string> opened_;
  std::unordered_set<std::string> dead_buses_;
};

}  // namespace

Document read_pandapower(const Text& text) { return PandapowerReader(text).read(); }

}  // namespace rarenet
