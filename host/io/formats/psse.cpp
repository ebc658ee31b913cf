// PSS/E RAW, versions 32 to 35: buses, loads, generators, branches, switching devices,
// transformers, two-ended DC lines and series FACTS devices.
#include <fmt/core.h>

#include <cmath>
#include <unordered_set>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/caveats.hpp"
#include "host/io/formats/formats.hpp"

namespace rarenet {
namespace {

using Fields = std::vector<std::string_view>;

/// Fields are parted by a comma or by blanks, and a slash starts a comment.
Fields fields_in(std::string_view line) {
  Fields fields;
  for (line = trimmed(line); !line.empty() && line[0] != '/';) {
    const bool is_quoted = line[0] == '\'' || line[0] == '"';
    const size_t end =
        std::min(is_quoted ? line.find(line[0], 1) : line.find_first_of(", \t/"), line.size());
    fields.push_back(is_quoted ? line.substr(1, end - 1) : line.substr(0, end));
    line = trimmed(line.substr(std::min(end + (is_quoted ? 1 : 0), line.size())));
    if (line.starts_with(',')) line = trimmed(line.substr(1));
  }
  return fields;
}

class PsseReader {
 public:
  explicit PsseReader(const Text& text)
      : text_(text), rest_(text.content), document_(power_document(text, "PSS/E RAW")) {}

  Document read() {
    check_version();
    if (has_system_wide_data()) skip_section();
    read_section([&](const Fields& bus) { add_bus(bus); });
    read_section([&](const Fields& load) { add_load(load); });
    read_section([&](const Fields& shunt) {
      if (real(shunt, 2, 1) != 0)
        caveats_.add_shunt(text_, offset_, fmt::format("GL of bus {}", shunt[0]),
                           real(shunt, 3, 0));
    });
    read_section([&](const Fields& generator) { add_generator(generator); });
    read_section([&](const Fields& branch) { add_branch(branch); });
    if (has_switching_devices()) {
      read_section([&](const Fields& device) {
        add_link(bus_in(device, 0), bus_in(device, 1), whole(device, 16, 1) != 0,
                 rating(device, 4));
      });
    }
    read_section([&](const Fields& first) { add_transformer(first); });
    may_end_ = true;
    read_last_sections();
    caveats_.write_to(document_);
    if (!isolated_.empty())
      document_.notes.push_back(
          fmt::format("isolated buses dropped, with their branches: {}", isolated_.size()));
    return std::move(document_);
  }

 private:
  void check_version() {
    std::string_view line = trimmed(take_line(rest_));
    while (!rest_.empty() && (line.empty() || line.starts_with("@!")))
      line = trimmed(take_line(rest_));
    offset_ = text_.offset_of(line);
    version_ = whole(fields_in(line), 2, 0);
    if (version_ < 32 || version_ > 35) {
      text_.fail(offset_,
                 fmt::format("PSS/E RAW {} is not read; save the case as a version from 32 to 35",
                             version_ == 0 ? "with no version number (30 or older)"
                                           : fmt::format("version {}", version_)));
    }
    if (whole(fields_in(line), 0, 0) == 1)
      warn(
          "this file only changes another case, and is read as if it were whole; save the whole "
          "case");
    for (int title = 0; title < 2; ++title) take_line(rest_);
  }

  /// Moves to the next line that is neither empty nor a comment, and shows it. Empty at the end.
  std::string_view peek() {
    for (std::string_view rest = rest_; !rest.empty(); rest_ = rest) {
      const std::string_view line = trimmed(take_line(rest));
      if (!line.empty() && !line.starts_with("@!")) return line;
    }
    return {};
  }

  bool is_in_quotes(std::string_view field) const {
    const size_t offset = text_.offset_of(field);
    return offset > 0 && (text_.content[offset - 1] == '\'' || text_.content[offset - 1] == '"');
  }

  /// Other programs leave out the two sections that came with version 34.
  bool has_system_wide_data() { return version_ >= 34 && !(real(fields_in(peek()), 0, 0) > 0); }

  /// A device's third field is a circuit's id, in quotes, where a transformer's is a bus.
  bool has_switching_devices() {
    if (version_ < 34 || has_quit_) return false;
    const Fields next = fields_in(peek());
    if (next.size() > 2)
      return !looks_numeric(next[2]) || is_in_quotes(next[2]) ||
             real(next, 3, 0) > std::floor(real(next, 3, 0));
    return lowercase(peek()).find("end of transformer") == std::string::npos;
  }

  void read_last_sections() {
    skip_section();  // Areas.
    read_section([&](const Fields& first) { add_dc_line(first); });
    read_section([&](const Fields& first) { add_vsc_line(first); });
    skip_section();  // Impedance corrections.
    note_section(Caveat::For::kAny, "multi-terminal DC lines",
                 "they are not read; add any that matter as branches");
    for (int section = 0; section < 4; ++section)
      skip_section();  // Line sections, zones, transfers and owners.
    read_section([&](const Fields& device) {
      if (whole(device, 2, 0) != 0)
        add_link(bus_in(device, 1), bus_in(device, 2), whole(device, 3, 1) != 0,
                 rating(device, 12));
    });
    skip_section();  // Switched shunts, which take no real power.
    note_section(Caveat::For::kAny, "GNE devices",
                 "they are not read; add any that matter as branches or loads");
    if (version_ >= 33)
      note_section(Caveat::For::kLoads, "induction machines",
                   "their power is not counted; add it to the loads");
    if (version_ >= 34)
      note_section(Caveat::For::kAny, "substations",
                   "their nodes and switches are not read, so each bus is one node");
  }

  void note_section(Caveat::For question, const char* subject, const char* message) {
    bool is_first = true;
    read_section([&](const Fields&) {
      if (std::exchange(is_first, false)) caveats_.add(question, text_, offset_, subject, message);
    });
  }

  void warn(const char* message) {
    document_.warnings.push_back(text_.place(offset_) + ": " + message);
  }

  Fields next_line() {
    for (;;) {
      if (rest_.empty())
        text_.fail(text_.content.size(),
                   "the file ends inside a section; if it is cut short, export it again");
      const std::string_view line = take_line(rest_);
      offset_ = text_.offset_of(line);
      if (!line.starts_with("@!")) return fields_in(line);
    }
  }

  /// Calls `visit` on the first line of each record. A 0 ends the section, and a Q the file.
  template <class Visit>
  void read_section(Visit visit) {
    while (!has_quit_ && !(may_end_ && peek().empty())) {
      const Fields fields = next_line();
      if (fields.empty()) continue;
      has_quit_ = fields.size() == 1 && fields[0] == "Q";
      if (has_quit_ || (fields[0] == "0" && fields.size() == 1)) return;
      visit(fields);
    }
  }

  void skip_section() {
    read_section([](const Fields&) {});
  }

  int whole(const Fields& fields, size_t index, int fallback) const {
    const std::string_view field = index < fields.size() ? trimmed(fields[index]) : "";
    if (field.empty()) return fallback;
    const std::optional<Decimal> number = parse_decimal(field, '.');
    if (!number || (number->exponent < 0 && !number->digits.empty()) ||
        std::abs(number->value()) > 1e9) {
      text_.fail(
          offset_,
          fmt::format(
              "field {} is {}, where a whole number belongs; export the case with bus numbers",
              index + 1, in_quotes(field)));
    }
    return static_cast<int>(number->value());
  }

  static double real(const Fields& fields, size_t index, double fallback) {
    return index < fields.size() && !trimmed(fields[index]).empty() ? real_or_nan(fields[index])
                                                                    : fallback;
  }

  /// A rating of 0 means no limit.
  static std::string_view rating(const Fields& fields, size_t index) {
    return real(fields, index, 0) == 0 ? "inf" : fields[index];
  }

  void inject(const Fields& fields, size_t status, double amount, bool is_supply) {
    if (real(fields, status, 1) != 0)
      document_.injections.push_back(
          {&text_, offset_, std::string(trimmed(fields[0])), amount, is_supply});
  }

  /// It has parts of constant power, current and admittance, and from version 34 generation of its
  /// own.
  void add_load(const Fields& load) {
    inject(load, 2, real(load, 5, 0) + real(load, 7, 0) + real(load, 9, 0), false);
    if (version_ >= 34 && real(load, 16, 0) == 1) inject(load, 2, real(load, 14, 0), true);
  }

  /// One that can only take power, as a pump does, is a load of up to -PB.
  void add_generator(const Fields& generator) {
    const size_t status = version_ >= 35 ? 15 : 14;
    const double most = real(generator, status + 2, 9999);
    const double least = real(generator, status + 3, -9999);
    // -9999 is the default, and says nothing.
    const double taken = least > -9999 ? least : real(generator, 2, 0);
    inject(generator, status, most <= 0 ? std::fmin(taken, most) : most, true);
    if (most == 9999 && real(generator, status, 1) != 0)
      caveats_.add(Caveat::For::kDemand, text_, offset_,
                   fmt::format("the generator at bus {}", generator[0]),
                   "PT is the default of 9999 MW; give its real limit");
  }

  /// A minus sign only marks the metered end.
  std::string bus_in(const Fields& fields, size_t index) const {
    return std::to_string(std::abs(whole(fields, index, 0)));
  }

  void add_bus(const Fields& bus) {
    if (whole(bus, 3, 1) == 4) return void(isolated_.insert(bus_in(bus, 0)));
    document_.nodes.add_row(offset_);
    document_.nodes.add("id", bus_in(bus, 0));
    if (bus.size() > 1) document_.nodes.add("name", bus[1]);
  }

  bool add_link(const std::string& from, const std::string& to, bool in_service,
                std::string_view capacity) {
    if (isolated_.contains(from) || isolated_.contains(to)) return false;
    document_.links.add_row(offset_);
    document_.links.add("from bus", from);
    document_.links.add("to bus", to);
    document_.links.add("status", in_service ? "1" : "0");
    document_.links.add("rating", capacity);
    return true;
  }

  void add_branch(const Fields& branch) {
    // From version 34 a name comes before the ratings, of which there are 12 and not 3. Some
    // programs write the older record under the newer number.
    const bool has_name = version_ >= 34 && branch.size() > 6 &&
                          (is_in_quotes(branch[6]) || !looks_numeric(branch[6]));
    const size_t status = has_name ? 23 : 13;
    if (!add_link(bus_in(branch, 0), bus_in(branch, 1), whole(branch, status, 1) != 0,
                  rating(branch, has_name ? 7 : 6)) ||
        branch.size() < status + 3)
      return;
    // A length of 0 is the default, and means that none is known.
    const std::optional<Decimal> length = parse_decimal(branch[status + 2], '.');
    if (length && !length->digits.empty()) document_.links.add("length", branch[status + 2]);
  }

  void add_transformer(const Fields& first) {
    const int status = whole(first, 11, 1);
    const bool has_third = whole(first, 2, 0) != 0;
    // A line of impedances follows, and then one for each winding.
    const size_t start = offset_;
    std::vector<Fields> lines(has_third ? 4 : 3);
    for (Fields& line : lines) line = next_line();
    offset_ = start;
    if (!has_third) add_link(bus_in(first, 0), bus_in(first, 1), status != 0, rating(lines[1], 3));
    const auto is_live = [&](size_t winding) {
      return !isolated_.contains(bus_in(first, winding));
    };
    if (has_third && status != 0 && (is_live(0) || is_live(1) || is_live(2))) {
      const std::string star =
          fmt::format("star {}-{}-{} {}", bus_in(first, 0), bus_in(first, 1), bus_in(first, 2),
                      first.size() > 3 ? trimmed(first[3]) : "1");
      document_.nodes.add_row(offset_);
      document_.nodes.add("id", star);
      constexpr std::array kStatusWithout{4, 2, 3};
      for (size_t winding = 0; winding < 3; ++winding)
        add_link(bus_in(first, winding), star, status != kStatusWithout[winding],
                 rating(lines[1 + winding], 3));
    }
  }

  /// Its mode, and then a line for each converter. It has no rating, only a schedule in MW or
  /// amperes.
  void add_dc_line(const Fields& first) {
    const size_t start = offset_;
    const int mode = whole(first, 1, 0);
    const double schedule =
        std::abs(real(first, 3, 0) * (mode == 2 ? real(first, 4, 0) / 1000 : 1));
    const std::string from = bus_in(next_line(), 0);
    if (add_link(from, bus_in(next_line(), 0), mode != 0, fmt::format("{}", schedule)) && mode != 0)
      caveats_.add(Caveat::For::kDemand, text_, start, fmt::format("DC line {}", trimmed(first[0])),
                   "the format has no rating for it, so its schedule SETVL is taken as its "
                   "capacity; give another with --links");
  }

  /// Each converter may be out of service, and has a rating.
  void add_vsc_line(const Fields& first) {
    const bool is_on = whole(first, 1, 0) != 0;
    const Fields from = next_line();
    const Fields to = next_line();
    const bool is_from_less = real_or_nan(rating(from, 8)) < real_or_nan(rating(to, 8));
    add_link(bus_in(from, 0), bus_in(to, 0),
             is_on && whole(from, 1, 1) != 0 && whole(to, 1, 1) != 0,
             rating(is_from_less ? from : to, 8));
  }

  const Text& text_;
  std::string_view rest_;
  Document document_;
  Caveats caveats_;
  int version_ = 0;
  size_t offset_ = 0;
  bool has_quit_ = false;
  bool may_end_ = false;
  std::unordered_set<std::string> isolated_;
};

}  // namespace

Document read_psse(const Text& text) { return PsseReader(text).read(); }

}  // namespace rarenet
