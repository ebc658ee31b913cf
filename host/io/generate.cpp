// The papers' benchmark networks, made as records so that every model option applies to them.
#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "host/base/strings.hpp"
#include "host/io/assemble.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

constexpr const char* kFamilies =
    "bridge, dodecahedron, dodecahedra-parallel:N, dodecahedra-series:N, grid:ROWSxCOLUMNS, "
    "fed-grid:ROWSxCOLUMNS or complete:N";

// Numbered as in the literature, where 1 and 20 are opposite.
constexpr std::array<std::pair<int, int>, 30> kDodecahedron{
    {{1, 2},   {1, 3},   {1, 4},   {2, 5},   {2, 7},   {3, 8},   {3, 9},   {4, 6},
     {4, 10},  {5, 6},   {5, 12},  {6, 11},  {7, 8},   {7, 13},  {8, 15},  {9, 10},
     {9, 14},  {10, 16}, {11, 16}, {11, 17}, {12, 13}, {12, 17}, {13, 18}, {14, 15},
     {14, 19}, {15, 18}, {16, 19}, {17, 20}, {18, 20}, {19, 20}}};

class Generator {
 public:
  Generator(const Text& text, const ModelOptions& options)
      : options_(options), family_(text.name), document_(text, "generated") {
    document_.opposites = Opposites::kParallel;
  }

  Document build() {
    const size_t colon = family_.find(':');
    const std::string name = family_.substr(0, colon);
    if (colon != std::string::npos) sizes_ = split(lowercase(family_.substr(colon + 1)), 'x');
    if (name == "bridge" && sizes_.empty()) {
      bridge();
    } else if (name == "dodecahedron" && sizes_.empty()) {
      dodecahedron("1", "20", "");
      document_.terminals = {"1", "20"};
    } else if ((name == "dodecahedra-parallel" || name == "dodecahedra-series") &&
               sizes_.size() == 1) {
      dodecahedra(size(0), name.ends_with("series"));
    } else if ((name == "grid" || name == "fed-grid") && sizes_.size() == 2) {
      grid(size(0), size(1), name == "fed-grid");
    } else if (name == "complete" && sizes_.size() == 1) {
      complete(size(0));
    } else {
      throw InputError(fmt::format("{} is not a family; give {}", in_quotes(family_), kFamilies));
    }
    return std::move(document_);
  }

 private:
  uint64_t size(size_t index) const {
    const std::string_view text = sizes_[index];
    uint32_t value = 0;
    if (std::from_chars(text.begin(), text.end(), value).ptr != text.end() || value == 0 ||
        value > kMostLinks) {
      throw InputError(fmt::format("{}: {} is not a size; give a whole number from 1 to {}",
                                   in_quotes(family_), in_quotes(text), kMostLinks));
    }
    return value;
  }

  void expect_links(uint64_t count) const {
    if (count > 0 && count <= kMostLinks) return;
    throw InputError(fmt::format("{} would have {} links; choose a size that gives from 1 to {}",
                                 in_quotes(family_), count, kMostLinks));
  }

  void link(const std::string& source, const std::string& target) {
    Records& links = document_.links;
    links.add_row(0);
    links.add("id", fmt::format("e{}", links.size()));
    links.add("source", source);
    links.add("target", target);
  }

  void link(uint64_t source, uint64_t target) {
    link(std::to_string(source), std::to_string(target));
  }

  void bridge() {
    constexpr std::array kEnds{"AC", "AD", "CD", "CB", "DB"};
    constexpr std::array kMeanRepairTimes{0.3, 0.1, 0.8, 0.1,
                                          0.2};  // Of the cross-entropy example.
    for (size_t i = 0; i < kEnds.size(); ++i) {
      link({kEnds[i][0]}, std::string{kEnds[i][1]});
      if (!options_.link_q)
        document_.links.add("q", fmt::format("{}", std::exp(-1 / kMeanRepairTimes[i])));
    }
    document_.terminals = {"A", "B"};
  }

  void dodecahedron(const std::string& first, const std::string& last, const std::string& prefix) {
    const auto name = [&](int node) {
      return node == 1 ? first : node == 20 ? last : prefix + std::to_string(node);
    };
    for (const auto& [a, b] : kDodecahedron) link(name(a), name(b));
  }

  void dodecahedra(uint64_t count, bool series) {
    expect_links(count * kDodecahedron.size());
    const auto joint = [](uint64_t index) { return fmt::format("j{}", index); };
    for (uint64_t i = 0; i < count; ++i)
      dodecahedron(joint(series ? i : 0), joint(series ? i + 1 : 1), fmt::format("{}.", i));
    document_.terminals = {joint(0), joint(series ? count : 1)};
  }

  /// A fed grid has one terminal joined to its first column and one to its last.
  void grid(uint64_t rows, uint64_t columns, bool fed) {
    expect_links(2 * rows * columns - rows - columns + (fed ? 2 * rows : 0));
    for (uint64_t node = 1; node <= rows * columns; ++node) {
      if (node % columns != 0) link(node, node + 1);
      if (node + columns <= rows * columns) link(node, node + columns);
      if (fed && (node - 1) % columns == 0) link("s", std::to_string(node));
      if (fed && node % columns == 0) link(std::to_string(node), "t");
    }
    document_.terminals = {fed ? "s" : "1", fed ? "t" : std::to_string(rows * columns)};
  }

  void complete(uint64_t nodes) {
    expect_links(nodes * (nodes - 1) / 2);
    for (uint64_t a = 1; a <= nodes; ++a) {
      for (uint64_t b = a + 1; b <= nodes; ++b) link(a, b);
    }
    document_.terminals = {"1", std::to_string(nodes)};
  }

  const ModelOptions& options_;
  const std::string& family_;
  std::vector<std::string> sizes_;
  Document document_;
};

}  // namespace

Network generate_network(std::string_view family, const ModelOptions& options) {
  const Text text{std::string(family)};
  return assemble(text, Generator(text, options).build(), options).network;
}

}  // namespace rarenet
