// PSS/E RAW, versions 32 and 33: buses, loads, generators, branches, transformers and two-ended DC
// lines.
#include <fmt/core.h>

#include <unordered_set>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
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
      : text_(text), rest_(text.content), document_(text, "PSS/E RAW") {
    document_.opposites = Opposites::kParallel;
    document_.lists_every_load = true;
  }

  Document read() {
    check_version();
    read_section([&](const Fields& bus) { add_bus(bus); });
    // A load has parts of constant power, current and admittance.
    read_section([&](const Fields& load) {
      inject(load, 2, real(load, 5, 0) + real(load, 7, 0) + real(load, 9, 0), false);
    });
    skip_section();  // Shunts.
    read_section([&](const Fields& generator) {
      inject(generator, 14, std::max(real(generator, 16, 9999), 0.0), true);
    });
    read_section([&](const Fields& branch) { add_branch(branch); });
    read_section([&](const Fields& first) { add_transformer(first); });
    may_end_ = true;
    skip_section();  // Areas.
    for (int kind = 0; kind < 2; ++kind)
      read_section([&](const Fields& first) { add_dc_line(first); });
    skip_section();  // Impedance corrections.
    if (read_section([&](const Fields&) {}))
      warn("multi-terminal DC lines are not read; add any that matter as branches");
    for (int section = 0; section < 4; ++section)
      skip_section();  // Line sections, zones, transfers and owners.
    read_section([&](const Fields& device) {
      if (whole(device, 2, 0) != 0)
        add_link(bus_in(device, 1), bus_in(device, 2), whole(device, 3, 1) != 0);
    });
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
    const int version = whole(fields_in(line), 2, 0);
    if (version != 32 && version != 33) {
      text_.fail(offset_, fmt::format("PSS/E RAW {} is not read; save the case as version 33 or 32",
                                      version == 0 ? "with no version number (30 or older)"
                                                   : fmt::format("version {}", version)));
    }
    for (int title = 0; title < 2; ++title) take_line(rest_);
  }

  void warn(const char* message) {
    document_.warnings.push_back(text_.place(offset_) + ": " + message);
  }

  Fields next_line() {
    if (rest_.empty())
      text_.fail(text_.content.size(),
                 "the file ends inside a section; if it is cut short, export it again");
    const std::string_view line = take_line(rest_);
    offset_ = text_.offset_of(line);
    return line.starts_with("@!") ? Fields() : fields_in(line);
  }

  /// Calls `visit` on the first line of each record, and tells whether there was any. A 0 ends the
  /// section, and a Q the file.
  template <class Visit>
  bool read_section(Visit visit) {
    for (bool has_any = false;;) {
      if (has_quit_ || (may_end_ && trimmed(rest_).empty())) return has_any;
      const Fields fields = next_line();
      if (fields.empty()) continue;
      has_quit_ = fields.size() == 1 && fields[0] == "Q";
      if (has_quit_ || (fields[0] == "0" && fields.size() == 1)) return has_any;
      has_any = true;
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
                std::string_view capacity = "inf") {
    if (isolated_.contains(from) || isolated_.contains(to)) return false;
    document_.links.add_row(offset_);
    document_.links.add("from bus", from);
    document_.links.add("to bus", to);
    document_.links.add("status", in_service ? "1" : "0");
    document_.links.add("rating", capacity);
    return true;
  }

  void add_branch(const Fields& branch) {
    if (!add_link(bus_in(branch, 0), bus_in(branch, 1), whole(branch, 13, 1) != 0,
                  rating(branch, 6)) ||
        branch.size() < 16)
      return;
    // A length of 0 is the default, and means that none is known.
    const std::optional<Decimal> length = parse_decimal(branch[15], '.');
    if (length && !length->digits.empty()) document_.links.add("length", branch[15]);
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

  /// Its mode, and then a line for each converter.
  void add_dc_line(const Fields& first) {
    const bool in_service = whole(first, 1, 0) != 0;
    const std::string from = bus_in(next_line(), 0);
    add_link(from, bus_in(next_line(), 0), in_service);
  }

  const Text& text_;
  std::string_view rest_;
  Document document_;
  size_t offset_ = 0;
  bool has_quit_ = false;
  bool may_end_ = false;
  std::unordered_set<std::string> isolated_;
};

}  // namespace

Document read_psse(const Text& text) { return PsseReader(text).read(); }

}  // namespace rarenet
