// A PyPSA CSV folder: its buses, loads and generators, and its lines, transformers, links and
// processes.
#include <fmt/core.h>

#include <cmath>
#include <filesystem>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/caveats.hpp"
#include "host/io/formats/pypsa_tables.hpp"
#include "host/io/schema/service.hpp"
#include "rarenet/error.hpp"

namespace rarenet::pypsa {
namespace {

using For = Caveat::For;

/// x and y are longitude and latitude, and 0 where they are not known.
void read_buses(const Text& text, Records& nodes) {
  nodes.continue_in(text);
  bool on_earth = true;
  bool any_placed = false;
  for_each_row(text, [&](const Row& row) {
    const double x = std::abs(row.real("x", 0));
    const double y = std::abs(row.real("y", 0));
    on_earth = on_earth && !(x > 180 || y > 90);
    any_placed = any_placed || x > 0 || y > 0;
  });
  for_each_row(text, [&](const Row& row) {
    nodes.add_row(row.offset);
    for (size_t i = 0; i < row.fields.size(); ++i) {
      const std::string& name = row.header[i];
      const bool is_degrees = on_earth && any_placed && is_among(name, "x y");
      nodes.add(!is_degrees   ? std::string_view(name)
                : name == "x" ? "longitude"
                              : "latitude",
                row.fields[i]);
    }
  });
}

bool is_port(const std::string& name) {
  return name.size() > 3 && name.starts_with("bus") &&
         std::ranges::all_of(name.substr(3), is_digit);
}

class Reader {
 public:
  Reader(const Text& folder, const FileSource& files)
      : path_(folder), document_(power_document(folder, "PyPSA")), folder_(files, document_) {
    document_.declares_undirected = true;
    document_.links.set_own({"bus0", "bus1", "capacity", "active", "num_parallel", "length (km)"});
  }

  Document read() {
    const Text* const buses = folder_.table("buses");
    if (buses == nullptr)
      throw InputError(printable(path_.name) +
                       ": a folder, but with no buses.csv; give a file, or a folder from PyPSA's "
                       "export_to_csv_folder");
    read_buses(*buses, document_.nodes);
    for_each_of("lines", [&](const Row& row) { add_line(row); });
    for_each_of("transformers", [&](const Row& row) { add_line(row); });
    for_each_of("links", [&](const Row& row) { add_converter(row); });
    for_each_of("processes", [&](const Row& row) { add_converter(row); });
    try {
      add_injections();
    } catch (const InputError& error) {
      document_.injections.push_back({&path_, 0, "", std::nan(""), false});
      document_.notes.push_back(fmt::format("loads and generators not read: {}", error.what()));
    }
    caveats_.write_to(document_);
    return std::move(document_);
  }

 private:
  void for_each_of(const char* list, const std::function<void(const Row&)>& visit) {
    list_ = list;
    const Text* const text = folder_.table(list);
    if (text == nullptr) return;
    if (is_among(list, "lines transformers links processes")) document_.links.continue_in(*text);
    for_each_row(*text, visit);
  }

  void caveat(For question, const Row& row, const std::string& message) {
    caveats_.add(question, row.text, row.offset, in_quotes(row.name()), message);
  }

  /// Of several investment periods, the first is taken.
  bool exists(const Row& row, For question) {
    const auto [count, is_in_first] = folder_.periods_of(row);
    if (count > 0 && count < folder_.periods().size()) {
      caveat(question, row,
             fmt::format("by build_year and lifetime it exists in only some investment periods; "
                         "the {} are taken as in the first, {}",
                         question == For::kAny ? "branches" : "generators", folder_.periods()[0]));
    }
    return is_in_first;
  }
  bool is_active(const Row& row) {
    return parse_yes_no(row.cell("active")) != false && exists(row, For::kDemand);
  }

  /// `name` is s_nom or p_nom, which PyPSA ignores where the component may be extended.
  double nominal(const Row& row, const std::string& name, double fallback) {
    if (parse_yes_no(row.cell(name + "_extendable")) != true) return row.real(name, fallback);
    // An export leaves out a column of zeros, so only a solved network has this one.
    const double optimal = row.real(name + "_opt", std::nan(""));
    caveat(For::kDemand, row,
           fmt::format(fmt::runtime(std::isnan(optimal)
                                        ? "it is extendable, but has no {0}_opt, so {0} is taken; "
                                          "solve the network to count what would be built"
                                        : "it is extendable, so {0}_opt is taken and not {0}; "
                                          "clear {0}_extendable to count only what stands"),
                       name));
    return std::isnan(optimal) ? row.real(name, fallback) : optimal;
  }

  double mean_of(const Row& row, const std::string& name, double fallback) {
    const Range range = folder_.attribute(list_, row, name, fallback);
    if (range.varies())
      caveat(For::kDemand, row,
             fmt::format("{} of {} varies in time, and is taken at its mean", name, list_));
    // For a generator that is an error, but only once a demand needs it.
    if (!std::isnan(range.mean) || list_ == "generators") return range.mean;
    caveat(For::kFlows, row,
           fmt::format("{} is not a number, and is taken as {}; correct it", name, fallback));
    return fallback;
  }

  /// The user's own columns may hold failure data, so all go along. `port` stands for bus1.
  void add_link(const Row& row, const std::string& port, bool is_turned) {
    Records& links = document_.links;
    links.add_row(row.offset);
    links.add("bus0", row.cell(is_turned ? port : "bus0"));
    links.add("bus1", row.cell(is_turned ? "bus0" : port));
    if (!exists(row, For::kAny)) links.add("active", "False");
    for (size_t i = 0; i < row.fields.size(); ++i) {
      const std::string& name = row.header[i];
      // A length of 0 is the default, and means that none is known.
      const bool is_unknown = name == "length" && is_among(row.fields[i], "0 0.0");
      if (!is_unknown && !is_port(name) && (name != "id" || port == "bus1"))
        links.add(name == "length" ? "length (km)" : name, row.fields[i]);
    }
  }

  void add_capacity(const char* name, double capacity) {
    if (!std::isnan(capacity)) document_.links.add(name, fmt::format("{}", capacity));
  }

  /// A rating is for all the circuits. A transformer's standard type, as "40 MVA 110/20 kV", has
  /// its own.
  void add_line(const Row& row) {
    add_link(row, "bus1", false);
    const double circuits = std::max(1.0, std::floor(row.real("num_parallel", 1) + 1e-6));
    double rating = nominal(row, "s_nom", std::nan(""));
    const std::string_view type = list_ == "transformers" ? row.cell("type") : "";
    if (const double typed = real_or_nan(type.substr(0, type.find(" MVA"))); typed > 0) {
      rating = typed;
    } else if (!type.empty()) {
      caveat(For::kDemand, row,
             "its type is not a standard one, so s_nom is taken; check that the two agree");
    }
    add_capacity("capacity", rating * mean_of(row, "s_max_pu", 1) / circuits);
    document_.one_way.push_back(0);
  }

  /// A link or a process joins its first bus to each other, backward where that one is an input
  /// too. It runs one way unless its lower limit is negative.
  void add_converter(const Row& row) {
    if (row.cell("bus0").empty() || row.cell("bus1").empty())
      row.text.fail(
          row.offset,
          "this row has no bus0 or no bus1; fill it in, or export the network again, with commas");
    const bool is_process = list_ == "processes";
    const double nominal_power = nominal(row, "p_nom", std::nan(""));
    const double highest = mean_of(row, "p_max_pu", 1);
    const double lowest = mean_of(row, "p_min_pu", 0);
    const double intake = is_process ? std::abs(mean_of(row, "rate0", -1)) : 1;
    for (const std::string& port : row.header) {
      if (!is_port(port) || port == "bus0" || (port != "bus1" && row.cell(port).empty())) continue;
      const std::string name = is_process       ? "rate" + port.substr(3)
                               : port == "bus1" ? "efficiency"
                                                : "efficiency" + port.substr(3);
      const double efficiency = mean_of(row, name, 1);
      if (port != "bus1") {
        if (efficiency == 0) continue;
        caveat(For::kFlows, row,
               "each further port is a link of its own to bus0, though they all work together");
      } else if (std::abs(efficiency) != intake) {
        caveat(For::kDemand, row, fmt::format("{} is not applied: {}", name, kLossCaveat));
      }
      const bool runs_backward = highest <= 0 && lowest < 0;
      add_link(row, port, (efficiency < 0) != runs_backward);
      const double size = nominal_power * (port == "bus1" ? intake : std::abs(efficiency));
      const auto limit = [&](double share) {
        return share > 0 || std::isnan(size) ? size * share : 0;
      };
      add_capacity("capacity", limit(runs_backward ? -lowest : highest));
      add_capacity("reverse capacity", limit(runs_backward ? highest : -lowest));
      document_.one_way.push_back(static_cast<char>(lowest >= 0 || runs_backward));
    }
  }

  void inject(const Row& row, double amount, bool is_supply, std::optional<double> mean = {}) {
    document_.injections.push_back(
        {&row.text, row.offset, std::string(row.cell("bus")), amount, is_supply, mean});
  }

  void add_load(const Row& row) {
    if (!is_active(row)) return;
    const Range set = folder_.attribute(list_, row, "p_set", 0);
    const double sign = -row.real("sign", -1);
    const double mean = sign * set.mean;
    // One that gives more than it takes is a supply, and counts at its mean as generators do.
    const double peak = mean < 0 ? mean : sign * (sign < 0 ? set.lowest : set.highest);
    inject(row, peak, false, set.varies() ? std::optional(mean) : std::nullopt);
    if (!set.varies()) return;
    caveat(For::kDemand, row,
           mean < 0 ? "a load that feeds in varies in time, and is taken at its mean"
                    : "a load whose p_set varies in time is taken at its own peak, as if all peaks "
                      "came at once");
    caveat(For::kOutages, row,
           "a load whose p_set varies in time is taken at its mean for what is not served");
  }

  void add_generator(const Row& row) {
    if (!is_active(row)) return;
    const double size = nominal(row, "p_nom", 0) * row.real("sign", 1);
    const double highest = mean_of(row, "p_max_pu", 1);
    // One that can only take power is a load.
    const double share =
        highest > 0 || std::isnan(highest) ? highest : std::min(mean_of(row, "p_min_pu", 0), 0.0);
    if (share != 0) inject(row, size * share, true);
    if (folder_.attribute(list_, row, "p_set", 0).highest > std::abs(size) * (1 + 1e-9))
      caveat(For::kDemand, row,
             "its p_set is above its p_nom, which is taken as its limit; set p_nom");
    if (row.real("e_sum_max", kNoLimit) < kNoLimit)
      caveat(For::kDemand, row, "its limit of energy, e_sum_max, is not applied");
    if (is_among(lowercase(row.cell("carrier")), "load load_shedding load-shedding") ||
        lowercase(row.cell("carrier")) == "load shedding")
      caveat(For::kDemand, row,
             "a generator that stands for load shedding counts as a supply, and so hides "
             "shortfalls; remove it");
  }

  void add_injections() {
    for_each_of("loads", [&](const Row& row) { add_load(row); });
    for_each_of("generators", [&](const Row& row) { add_generator(row); });
    for (const char* const list : {"storage_units", "stores"}) {
      for_each_of(list, [&](const Row& row) {
        if (is_active(row)) caveat(For::kDemand, row, kStorageCaveat);
      });
    }
    for_each_of("shunt_impedances", [&](const Row& row) {
      if (row.real("g", 0) != 0 && is_active(row))
        caveat(
            For::kDemand, row,
            "what a shunt's conductance g takes is not counted; to count it, add it to the loads");
    });
  }

  const Text& path_;
  Document document_;
  Folder folder_;
  Caveats caveats_;
  std::string list_;  // The one that is being read, such as "lines".
};

}  // namespace
}  // namespace rarenet::pypsa

namespace rarenet {

FileSource files_in(const std::string& folder, const std::string& encoding) {
  return [folder, encoding](const std::string& name) -> std::optional<Text> {
    for (const char* const ending : {"", ".gz"}) {
      const std::string path = std::filesystem::path(folder) / (name + ending);
      std::error_code unreachable;
      if (!std::filesystem::exists(path, unreachable)) continue;
      return decode(read_bytes(path), path, encoding, "its components, as PyPSA exports them");
    }
    return std::nullopt;
  };
}

Document read_pypsa(const Text& folder, const FileSource& files) {
  return pypsa::Reader(folder, files).read();
}

}  // namespace rarenet
