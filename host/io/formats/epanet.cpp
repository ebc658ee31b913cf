// EPANET input files. Every pipe, pump and valve is a link. One that starts closed may open in
// operation, so it is dropped only if --out-of-service says so.
#include <fmt/core.h>

#include <charconv>
#include <unordered_map>

#include "host/base/numbers.hpp"
#include "host/io/formats/epanet_demands.hpp"
#include "host/io/formats/formats.hpp"

namespace rarenet::epanet {
namespace {

using For = Caveat::For;

/// The digits that an id starts with, or 0.
long leading_number(std::string_view id) {
  long number = 0;
  std::from_chars(id.begin(), id.end(), number);
  return number;
}

/// The section [STATUS]. A line is for one link or for a range of ids, and the last line holds.
class Statuses {
 public:
  void note(const Text& text, const Entry& words) {
    constexpr size_t kMostRanges = 1000;
    if (words.size() == 2) singles_[words[0]] = words[1];
    if (words.size() > 2) ranges_.push_back({words[0], words[1], words[2]});
    if (ranges_.size() > kMostRanges)
      text.fail(text.offset_of(words[0]),
                fmt::format("more than the limit of {} ranges of links; save the file with EPANET, "
                            "which lists them singly",
                            kMostRanges));
  }

  std::string_view of(std::string_view id) const {
    const auto single = singles_.find(id);
    std::string_view status = single == singles_.end() ? std::string_view() : single->second;
    for (const auto& [first, last, given] : ranges_) {
      const bool are_numbers = leading_number(first) > 0 && leading_number(last) > 0;
      const bool is_inside = are_numbers ? leading_number(first) <= leading_number(id) &&
                                               leading_number(id) <= leading_number(last)
                                         : first <= id && id <= last;
      if (is_inside && (status.empty() || given.data() > status.data())) status = given;
    }
    return status;
  }

 private:
  std::unordered_map<std::string_view, std::string_view> singles_;
  std::vector<std::array<std::string_view, 3>> ranges_;
};

class Reader {
 public:
  Reader(const Text& text, bool with_status)
      : text_(text), with_status_(with_status), document_(text, "EPANET"), demands_(text) {
    document_.opposites = Opposites::kParallel;
    document_.unloaded = Unloaded::kBesideLoads;
    document_.amount_unit = "GPM";
  }

  Document read() {
    // Units, statuses and coordinates usually come after what they apply to.
    for_each_entry(
        text_, [&](const std::string& section, const Entry& words) { look_ahead(section, words); });
    for_each_entry(text_, [&](const std::string& section, const Entry& words) {
      if (section == "junctions" || section == "reservoirs" || section == "tanks")
        add_node(section, words);
      if (section == "pipes" || section == "pumps" || section == "valves") add_link(section, words);
    });
    demands_.write_to(document_, caveats_);
    caveats_.write_to(document_);
    if (!closed_.empty() && !with_status_) {
      document_.warnings.push_back(fmt::format(
          "{}: link {}{} closed at the start, but taken as in service; give --out-of-service "
          "closed "
          "to drop such links",
          text_.place(text_.offset_of(closed_[0])), in_quotes(closed_[0]),
          closed_.size() == 1 ? " is" : fmt::format(" and {} more are", closed_.size() - 1)));
    }
    return std::move(document_);
  }

 private:
  void caveat(For question, std::string_view word, const char* kind, const char* message) {
    caveats_.add(question, text_, text_.offset_of(word), fmt::format("{} {}", kind, word), message);
  }

  void look_ahead(const std::string& section, const Entry& words) {
    demands_.note(section, words);
    if (words.size() < 2) return;
    if (section == "status") statuses_.note(text_, words);
    if (section == "coordinates" && words.size() > 2) positions_[words[0]] = {words[1], words[2]};
    if (section == "options" && is_keyword(words[0], "unit")) {
      const std::string name = lowercase(words[1]);
      is_metric_ = is_among(name, "lps lpm mld cmh cmd cms si");
      document_.amount_unit =
          amount_unit_named(name == "si" ? "lps" : name).value_or(AmountUnit{}).name;
    }
    if (section == "emitters" && real_or_nan(words[1]) != 0)
      caveat(For::kLoads, words[0], "the emitter at junction",
             "its flow depends on the pressure, and is not counted; add it to the demands");
    if (section == "leakage" && (real_or_nan(words[1]) != 0 || real_or_nan(words.back()) != 0))
      caveat(For::kDemand, words[0], "the leakage of pipe",
             "it depends on the pressure, and is not counted; add it to the demands");
    const bool is_action =
        section == "rules" && words.size() > 2 && is_among(lowercase(words[0]), "then else");
    if (section == "controls" || is_action)
      caveat(
          For::kDemand, words[is_action ? 2 : 1], "the control of link",
          "[CONTROLS] and [RULES] are not followed, so a link that they close still carries water");
  }

  void add_node(const std::string& section, const Entry& words) {
    const size_t offset = text_.offset_of(words[0]);
    document_.nodes.add_row(offset);
    document_.nodes.add("id", words[0]);
    if (const auto position = positions_.find(words[0]); position != positions_.end()) {
      document_.nodes.add("x", position->second.first);
      document_.nodes.add("y", position->second.second);
    }
    // A tank with only a head, or with no diameter, is a reservoir to EPANET.
    const bool is_tank = section == "tanks" && words.size() > 5 && real_or_nan(words[5]) != 0;
    if (is_tank) {
      caveat(For::kOwnSources, words[0], "tank",
             "a tank is no source, since it runs empty; to count on it, name it with the "
             "reservoirs in --sources");
    } else if (section != "junctions") {
      document_.injections.push_back({&text_, offset, std::string(words[0]), kNoLimit, true});
      document_.feeds.emplace_back(words[0]);
    }
  }

  /// A status of 0 is a pump's speed.
  static bool is_pump_closed(const Entry& words, std::string_view status) {
    if (!status.empty()) return is_keyword(status, "closed") || real_or_nan(status) == 0;
    const auto speed = std::find_if(words.begin() + 3, words.end(), [](std::string_view word) {
      return equal_ignoring_case(word, "speed");
    });
    return words.end() - speed > 1 && real_or_nan(speed[1]) == 0;
  }

  /// A flow control valve lets its setting through, unless it is fixed open, and anything backward.
  void add_flow_limit(const Entry& words, std::string_view status) {
    if (is_keyword(status, "open") || words.size() < 6) return;
    document_.links.add("capacity", looks_numeric(status) ? status : words[5]);
    document_.links.add("reverse capacity", "inf");
  }

  void add_link(const std::string& section, const Entry& words) {
    const size_t offset = text_.offset_of(words[0]);
    if (words.size() < 3)
      text_.fail(offset, "a link needs an id and two nodes; complete this line");
    Records& links = document_.links;
    links.add_row(offset);
    links.add("ID", words[0]);
    links.add("Node1", words[1]);
    links.add("Node2", words[2]);
    const std::string_view status = statuses_.of(words[0]);
    bool is_closed = is_keyword(status, "closed");
    bool is_one_way = false;
    if (section == "pumps") {
      is_one_way = true;
      is_closed = is_pump_closed(words, status);
      caveat(For::kDemand, words[0], "pump",
             "a pump's curve does not limit its flow here; give it a capacity with --links");
    } else if (section == "valves") {
      const std::string type = words.size() > 4 ? lowercase(words[4]) : "";
      is_one_way = type == "prv" || type == "psv";
      if (type == "fcv") add_flow_limit(words, status);
    } else if (words.size() > 3) {
      links.add(is_metric_ ? "Length (m)" : "Length (ft)", words[3]);
      is_one_way = equal_ignoring_case(words.back(), "cv");
      if (status.empty() || looks_numeric(status))
        is_closed = words.size() > 6 && is_keyword(words.back(), "closed");
      // EPANET lets no status close a check valve.
      is_closed = is_closed && !is_one_way;
    }
    document_.one_way.push_back(static_cast<char>(is_one_way));
    if (is_one_way)
      caveat(For::kTwoWayDemand, words[0], "link",
             "pumps, check valves, PRVs and PSVs are taken as two-way; give --directed to follow "
             "them");
    if (is_closed) closed_.push_back(words[0]);
    if (with_status_) links.add("status", is_closed ? "closed" : "open");
  }

  const Text& text_;
  bool with_status_;
  Document document_;
  Demands demands_;
  Statuses statuses_;
  Caveats caveats_;
  bool is_metric_ = false;
  std::unordered_map<std::string_view, std::pair<std::string_view, std::string_view>> positions_;
  std::vector<std::string_view> closed_;
};

}  // namespace
}  // namespace rarenet::epanet

namespace rarenet {

Document read_epanet(const Text& text, bool with_status) {
  return epanet::Reader(text, with_status).read();
}

}  // namespace rarenet
