// pandapower's JSON: its buses, branches and switches, and all that takes or gives power.
#include <fmt/core.h>

#include <unordered_set>

#include "host/base/strings.hpp"
#include "host/io/formats/caveats.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/formats/pandapower_frames.hpp"

namespace rarenet {
namespace {

constexpr std::string_view kBranches = "line trafo impedance dcline tcsc";
constexpr std::string_view kLoads = "load asymmetric_load motor ward xward";
constexpr std::string_view kGenerators = "gen sgen asymmetric_sgen ext_grid";
constexpr std::string_view kDirectCurrent =
    "line_dc vsc vsc_stacked vsc_bipolar b2b_vsc load_dc source_dc";

/// In MW.
double set_point(const std::string& kind, const Frame& frame, size_t row) {
  const auto real = [&](const char* name, double fallback) {
    return frame.real(row, name, fallback);
  };
  const double scaling = real("scaling", 1);
  if (kind.ends_with("ward")) return real("ps_mw", 0) + real("pz_mw", 0);
  if (kind == "motor")
    return frame.real(row, "pn_mech_mw") * real("loading_percent", 100) /
           real("efficiency_percent", 100) * scaling;
  if (kind.starts_with("asymmetric"))
    return (real("p_a_mw", 0) + real("p_b_mw", 0) + real("p_c_mw", 0)) * scaling;
  return frame.real(row, "p_mw") * scaling;
}

/// pandapower's converters write 99999 where a case has no rating.
double rating_in(const Frame& frame, size_t row, const char* column) {
  const double rating = frame.real(row, column);
  return rating >= 99999 ? kNoLimit : rating;
}

/// To pandapower, a limit of 0 is none.
double allowed_share(const Frame& frame, size_t row) {
  const double percent = frame.real(row, "max_loading_percent", 100);
  return percent == 0 ? kNoLimit : frame.real(row, "df", 1) * percent / 100;
}

class PandapowerReader {
 public:
  explicit PandapowerReader(const Text& text)
      : text_(text), document_(power_document(text, "pandapower")) {
    document_.declares_undirected = true;
    document_.links.set_own(
        {"source", "target", "capacity", "in_service", "parallel", "length_km"});
    document_.nodes.set_own({"in_service"});
  }

  Document read() {
    frames_ = read_frames(text_, fmt::format("bus switch trafo3w storage shunt {} {} {} {}",
                                             kBranches, kLoads, kGenerators, kDirectCurrent));
    if (!frames_.contains("bus"))
      text_.fail(
          0,
          R"(no table of buses; expected a file from pandapower's to_json, or node-link JSON with "nodes" and "edges")");
    add_buses(frames_["bus"]);
    add_switches(frames_["switch"]);
    for (const std::string& kind : split(kBranches, ' ')) add_branches(kind, frames_[kind]);
    add_three_winding_transformers(frames_["trafo3w"]);
    for (const std::string& kind : split(kLoads, ' ')) add_injections(kind, frames_[kind], false);
    for (const std::string& kind : split(kGenerators, ' '))
      add_injections(kind, frames_[kind], true);
    note_the_rest();
    caveats_.write_to(document_);
    return std::move(document_);
  }

 private:
  void caveat(Caveat::For question, const std::string& kind, size_t row,
              const std::string& message) {
    const Frame& frame = frames_[kind];
    if (frame.is_in_service(row))
      caveats_.add(question, text_, frame.offset, kind + " " + frame.index[row], message);
  }

  void note_the_rest() {
    for (const std::string& kind : split(kDirectCurrent, ' ')) {
      for (size_t row = 0; row < frames_[kind].rows.size(); ++row)
        caveat(Caveat::For::kAny, kind, row,
               fmt::format("the table {} is not read; add any that matter as dcline, load or gen",
                           kind));
    }
    for (size_t row = 0; row < frames_["storage"].rows.size(); ++row)
      caveat(Caveat::For::kDemand, "storage", row, kStorageCaveat);
    const Frame& shunts = frames_["shunt"];
    for (size_t row = 0; row < shunts.rows.size(); ++row) {
      if (shunts.is_in_service(row))
        caveats_.add_shunt(text_, shunts.offset, "shunt " + shunts.index[row],
                           shunts.real(row, "p_mw", 0) * shunts.real(row, "step", 1));
    }
    // SimBench keeps its series as "profiles".
    for (const char* const mark : {"ConstControl", "\"profiles\""}) {
      if (const size_t offset = text_.content.find(mark); offset != std::string::npos)
        caveats_.add(Caveat::For::kLoads, text_, offset, mark,
                     "a series in time is not followed, so loads are as their table has them");
    }
  }

  /// In MVA.
  double rating_at(std::string_view bus, double kiloamperes) const {
    const auto voltage = kilovolts_.find(std::string(bus));
    return voltage == kilovolts_.end() ? std::nan("")
                                       : std::sqrt(3.0) * voltage->second * kiloamperes;
  }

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
        const double rating = rating_at(bus, switches.real(row, "in_ka"));
        add_link(switches, row, "switch " + switches.index[row], bus, element, is_closed,
                 rating > 0 ? rating : kNoLimit);
      } else if (!is_closed) {
        opened_.insert(kind == "t3"
                           ? fmt::format("trafo3w {} at {}", element, bus)
                           : fmt::format("{} {}", kind == "l" ? "line" : "trafo", element));
      }
    }
  }

  /// In MVA, for one circuit.
  double capacity_of(const std::string& kind, const Frame& frame, size_t row) {
    if (kind == "trafo") return rating_in(frame, row, "sn_mva") * allowed_share(frame, row);
    if (kind == "line")
      return rating_at(frame.cell(row, "from_bus"), rating_in(frame, row, "max_i_ka")) *
             allowed_share(frame, row);
    const double limit = frame.real(row, "max_p_mw", kNoLimit);
    if (limit == kNoLimit && frame.cell(row, "capacity").empty())
      caveat(Caveat::For::kDemand, kind, row,
             fmt::format("this {} has no rating, and so no limit; give it a capacity with --links",
                         kind));
    return limit;
  }

  /// A generator gives up to its limit or else its set point, and a slack without limit.
  void add_injections(const std::string& kind, const Frame& frame, bool is_supply) {
    for (size_t row = 0; row < frame.rows.size(); ++row) {
      if (!frame.is_in_service(row)) continue;
      const std::string bus(frame.cell(row, "bus"));
      const bool is_slack = kind == "ext_grid" || parse_yes_no(frame.cell(row, "slack")) == true;
      const double set = is_slack ? kNoLimit : set_point(kind, frame, row);
      double amount = is_supply ? frame.real(row, "max_p_mw", set) : set;
      // One that can only take power is a load.
      if (is_supply && frame.real(row, "max_p_mw") <= 0)
        amount = std::min(amount, frame.real(row, "min_p_mw", set));
      document_.injections.push_back({&text_, frame.offset, bus, amount, is_supply});
      if (is_slack) document_.feeds.push_back(bus);
    }
  }

  void add_branches(const std::string& kind, const Frame& frame) {
    for (size_t row = 0; row < frame.rows.size(); ++row) {
      const std::string id = kind + " " + frame.index[row];
      std::string_view from = frame.cell(row, kind == "trafo" ? "hv_bus" : "from_bus");
      std::string_view to = frame.cell(row, kind == "trafo" ? "lv_bus" : "to_bus");
      // A DC line runs the way of its set point.
      if (kind == "dcline" && frame.real(row, "p_mw") < 0) std::swap(from, to);
      add_link(frame, row, id, from, to, frame.is_in_service(row) && !opened_.contains(id),
               capacity_of(kind, frame, row));
      if (kind != "dcline") continue;
      document_.links.add("reverse capacity",
                          fmt::format("{}", std::max(0.0, -frame.real(row, "min_p_mw", 0))));
      if (frame.real(row, "loss_percent", 0) != 0 || frame.real(row, "loss_mw", 0) != 0)
        caveat(Caveat::For::kDemand, kind, row,
               fmt::format("loss_percent and loss_mw are not applied: {}", kLossCaveat));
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
                 frame.real(row, fmt::format("sn_{:.2}_mva", side)) * allowed_share(frame, row));
        is_used = is_used || in_service;
      }
      document_.nodes.add_row(frame.offset);
      document_.nodes.add("id", star);
      document_.nodes.add("in_service", is_used ? "1" : "0");
    }
  }

  const Text& text_;
  Document document_;
  Caveats caveats_;
  std::map<std::string, Frame> frames_;
  std::map<std::string, double> kilovolts_;
  std::unordered_set<std::string> opened_;
  std::unordered_set<std::string> dead_buses_;
};

}  // namespace

Document read_pandapower(const Text& text) { return PandapowerReader(text).read(); }

}  // namespace rarenet
