// MATPOWER cases. Only the literal bus, branch, gen, switch and dcline matrices are read: nothing
// is executed.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <unordered_set>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/caveats.hpp"
#include "host/io/formats/formats.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using Row = std::vector<std::string_view>;

/// The next line without its comment, passing over %{ ... %} blocks.
std::string_view take_code(std::string_view& rest) {
  std::string_view line = take_line(rest);
  if (trimmed(line) == "%{") {
    while (!rest.empty() && trimmed(line) != "%}") line = take_line(rest);
  }
  return line.substr(0, line.find_first_of("%#"));
}

/// The first "=" outside parentheses, which may hold comparisons.
size_t assignment_in(std::string_view line) {
  int depth = 0;
  for (size_t i = 0; i < line.size(); ++i) {
    depth += line[i] == '(' ? 1 : line[i] == ')' ? -1 : 0;
    if (depth == 0 && line[i] == '=') return i;
  }
  return std::string_view::npos;
}

/// Calls `visit` on each row of the matrix whose text starts at `rest`, and moves past its end.
void read_matrix(const Text& text, std::string_view& rest,
                 const std::function<void(const Row&)>& visit) {
  const size_t start = text.offset_of(rest);
  Row row;
  const auto end_row = [&] {
    if (!row.empty()) visit(row);
    row.clear();
  };
  while (!rest.empty()) {
    std::string_view line = take_code(rest);
    const size_t dots = line.find("...");
    for (line = line.substr(0, dots); !line.empty();) {
      const size_t length = std::min(line.find_first_of(" \t,;]"), line.size());
      if (length > 0) row.push_back(line.substr(0, length));
      const char after = length < line.size() ? line[length] : ' ';
      line.remove_prefix(std::min(length + 1, line.size()));
      if (after == ';' || after == ']') end_row();
      if (after != ']') continue;
      rest = std::string_view(text.content).substr(text.offset_of(line));
      return;
    }
    if (dots == std::string_view::npos) end_row();
  }
  text.fail(start, "this matrix never closes; add the missing ], or export the case again");
}

constexpr std::string_view kMatrices = "bus branch dcline switch";

/// Whether an assignment such as "branch(:, [BR_R BR_X]) = ..." could change what we read. It
/// cannot if it names only columns that are known to be others.
bool changes_topology(const std::string& target, std::string_view value) {
  const size_t open = target.find('(');
  const std::string_view matrix = trimmed(std::string_view(target).substr(0, open));
  if (open == std::string::npos || !is_among(matrix, kMatrices)) return false;
  size_t comma = std::string::npos;
  int depth = 0;
  for (size_t i = open; i < target.size() && comma == std::string::npos; ++i) {
    depth += target[i] == '(' || target[i] == '['   ? 1
             : target[i] == ')' || target[i] == ']' ? -1
                                                    : 0;
    if (depth == 1 && target[i] == ',') comma = i;
  }
  if (comma == std::string::npos || value.starts_with("[]")) return true;
  std::string columns = target.substr(comma + 1);
  std::ranges::replace_if(
      columns, [](char c) { return c == '[' || c == ']' || c == ')' || c == ',' || is_blank(c); },
      ' ');
  const std::string_view others =
      matrix == "bus"
          ? "pd qd gs bs bus_area vm va base_kv zone vmax vmin 3 4 5 6 7 8 9 10 11 12 13"
      : matrix == "branch" ? "br_r br_x br_b rate_a rate_b rate_c tap shift angmin angmax pf qf pt "
                             "qt 3 4 5 6 7 8 9 10 12 13"
                           : "";
  const bool keeps_bus_live =
      matrix == "bus" && is_among(lowercase(value.substr(0, value.find(';'))), "pq pv ref 1 2 3");
  return std::ranges::any_of(split(columns, ' '), [&](const std::string& column) {
    return !column.empty() && !is_among(column, others) &&
           !(keeps_bus_live && is_among(column, "bus_type 2"));
  });
}

/// The same for PD, RATE_A and the generators. It errs on the side of saying so.
bool changes_amounts(const std::string& target, std::string_view value) {
  if (target == "mpc" && !value.starts_with("struct")) return true;  // As with scale_load.
  if (target == "gen") return !value.starts_with('[');
  const std::string_view matrix = trimmed(std::string_view(target).substr(0, target.find('(')));
  if (target.find('(') == std::string::npos || !is_among(matrix, "bus branch gen")) return false;
  return matrix == "gen" || std::ranges::any_of(words_of(target), [&](const std::string& word) {
           return is_among(word, matrix == "bus" ? "pd 3" : "rate 6");
         });
}

class MatpowerReader {
 public:
  explicit MatpowerReader(const Text& text)
      : text_(text), document_(power_document(text, "MATPOWER")) {}

  Document read() {
    std::map<std::string, std::string_view> matrices;
    for (std::string_view rest = text_.content; !rest.empty();) {
      std::string_view line = trimmed(take_code(rest));
      while (line.starts_with(';')) line = trimmed(line.substr(1));
      const size_t equals = assignment_in(line);
      if (equals == std::string_view::npos) continue;
      const std::string_view target = trimmed(line.substr(0, equals));
      const std::string field = lowercase(target.substr(target.find('.') + 1));
      const std::string_view value = trimmed(line.substr(equals + 1));
      const size_t offset = text_.offset_of(line);
      if (changes_amounts(field, value))
        caveats_.add(Caveat::For::kLoads, text_, offset, "this statement",
                     "it changes loads, ratings or generators, but no code is run; write the case "
                     "out with savecase");
      if (!value.starts_with("[]")) note_extension(field, offset);
      if (field == "gen" && value.starts_with('[')) {
        matrices[field] = std::string_view(text_.content).substr(text_.offset_of(value) + 1);
      } else if (is_among(field, kMatrices)) {
        if (!value.starts_with('['))
          text_.fail(text_.offset_of(line),
                     "not a literal matrix, and no code is run; write the case out with savecase");
        rest = matrices[field] = std::string_view(text_.content).substr(text_.offset_of(value) + 1);
        read_matrix(text_, rest, [](const Row&) {});
      } else if (changes_topology(field, value)) {
        warn_once(line,
                  "this statement changes the case, but no code is run; if it switches anything, "
                  "write the case out with savecase");
      }
    }
    if (!matrices.contains("bus") || !matrices.contains("branch"))
      text_.fail(0, "no mpc.bus and mpc.branch matrices; write the case out with savecase");
    read_matrix(text_, matrices["bus"], [&](const Row& row) { add_bus(row); });
    size_t branches = 0;
    const auto is_set = [&](const Row& row, size_t column) {
      return whole_number(row, column, "status") != "0";
    };
    read_matrix(text_, matrices["branch"], [&](const Row& row) {
      add_link(row, [&] { return is_set(row, 11); }, 6, ++branches);
    });
    if (matrices.contains("dcline"))
      read_matrix(text_, matrices["dcline"], [&](const Row& row) {
        if (add_link(row, [&] { return is_set(row, 3); }, 0) && is_set(row, 3)) add_dc_limits(row);
      });
    if (matrices.contains("switch")) {
      // As PowerModels writes them: closed, and in service.
      read_matrix(text_, matrices["switch"], [&](const Row& row) {
        add_link(row, [&] { return is_set(row, 5) && is_set(row, 7); }, 6);
      });
    }
    if (matrices.contains("gen")) add_generators(matrices["gen"]);
    if (!isolated_.empty())
      document_.notes.push_back(
          fmt::format("isolated buses dropped, with their branches: {}", isolated_.size()));
    caveats_.write_to(document_);
    return std::move(document_);
  }

 private:
  /// Matrices that MATPOWER's extensions, PowerModels and MatACDC add.
  void note_extension(const std::string& field, size_t offset) {
    const std::string subject = "mpc." + field;
    if (field == "storage")
      caveats_.add(Caveat::For::kDemand, text_, offset, subject, kStorageCaveat);
    if (field == "if.map")
      caveats_.add(Caveat::For::kDemand, text_, offset, subject,
                   "the limits of interfaces are not applied; lower their branches' ratings");
    if (is_among(field, "branchdc dcbranch"))
      caveats_.add(Caveat::For::kAny, text_, offset, subject,
                   "a DC grid is not read; add the lines that matter to mpc.dcline");
  }

  void warn_once(std::string_view line, const char* message) {
    if (!std::exchange(warned_, true))
      document_.warnings.push_back(text_.place(text_.offset_of(line)) + ": " + message);
  }

  /// A column, counted from 1, as the digits of a whole number, so that "7.0" is bus 7.
  std::string whole_number(const Row& row, size_t column, const char* what) const {
    const size_t offset = text_.offset_of(row[0]);
    if (row.size() < column)
      text_.fail(offset,
                 fmt::format("this row has no column {}, the {}; complete it", column, what));
    const std::optional<Decimal> number = parse_decimal(row[column - 1], '.');
    if (number && number->digits.empty()) return "0";
    if (!number || number->negative || number->exponent < 0 || number->exponent > 18) {
      text_.fail(offset, fmt::format("the {} is {}; give a whole number, since no code is run",
                                     what, in_quotes(row[column - 1])));
    }
    return number->digits + std::string(number->exponent, '0');
  }

  void add_bus(const Row& row) {
    const std::string id = whole_number(row, 1, "bus number");
    if (whole_number(row, 2, "bus type") == "4") {
      isolated_.insert(id);
      return;
    }
    document_.nodes.add_row(text_.offset_of(row[0]));
    document_.nodes.add("id", id);
    document_.injections.push_back({&text_, text_.offset_of(row[0]), id, real_in(row, 3), false});
    if (real_in(row, 5) != 0)
      caveats_.add_shunt(text_, text_.offset_of(row[0]), "GS of bus " + id, real_in(row, 5));
  }

  static double real_in(const Row& row, size_t column) {
    return real_or_nan(row.size() < column ? "" : row[column - 1]);
  }

  /// A fault here must not stop a question that has no use for generators.
  void add_generators(std::string_view matrix) {
    const size_t start = text_.offset_of(matrix);
    try {
      read_matrix(text_, matrix, [&](const Row& row) {
        if (real_in(row, 8) <= 0) return;
        // One that can only take power is a dispatchable load, of up to -PMIN.
        const double most = real_in(row, 9);
        document_.injections.push_back(
            {&text_, text_.offset_of(row[0]), whole_number(row, 1, "bus number"),
             most <= 0 ? std::fmin(real_in(row, 10), most) : most, true});
      });
    } catch (const InputError&) {
      document_.injections.push_back({&text_, start, "", real_or_nan(""), true});
    }
  }

  /// PMIN and PMAX bound the flow from the first bus, and 0 is a limit like any other.
  void add_dc_limits(const Row& row) {
    if (row.size() < 11) return;
    const auto add = [&](const char* name, size_t column, double sign) {
      const double limit = sign * real_in(row, column);
      document_.links.add(name, std::isnan(limit) ? std::string(row[column - 1])
                                                  : fmt::format("{}", limit > 0 ? limit : 0));
    };
    add("RATE_A", 11, 1);
    add("reverse capacity", 10, -1);
    if (std::abs(real_in(row, 16)) > 0 || std::abs(real_in(row, 17)) > 0)
      caveats_.add(Caveat::For::kDemand, text_, text_.offset_of(row[0]),
                   "LOSS0 and LOSS1 of this DC line", kLossCaveat);
  }

  /// False if it is at an isolated bus. A branch's number is how --links can name it.
  bool add_link(const Row& row, const std::function<bool()>& is_in_service, size_t rating,
                size_t number = 0) {
    const std::string from = whole_number(row, 1, "from bus");
    const std::string to = whole_number(row, 2, "to bus");
    const bool in_service = is_in_service();
    if (isolated_.contains(from) || isolated_.contains(to)) return false;
    document_.links.add_row(text_.offset_of(row[0]));
    document_.links.add("fbus", from);
    document_.links.add("tbus", to);
    document_.links.add("status", in_service ? "1" : "0");
    if (number > 0) document_.links.add("branch_row", std::to_string(number));
    if (rating > 0 && rating <= row.size())
      document_.links.add("RATE_A", real_in(row, rating) == 0 ? "inf" : row[rating - 1]);
    return true;
  }

  const Text& text_;
  Document document_;
  Caveats caveats_;
  std::unordered_set<std::string> isolated_;
  bool warned_ = false;
};

}  // namespace

Document read_matpower(const Text& text) { return MatpowerReader(text).read(); }

}  // namespace rarenet
