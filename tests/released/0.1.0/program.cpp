// A program written against rarenet 0.1.0. It must keep building and passing without any change.
// Arguments: the folder of files that 0.1.0 stored, and a folder to write in.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <rarenet/rarenet.hpp>

using namespace rarenet;

namespace {

int failures = 0;

void expect(bool holds, const std::string& what) {
  if (!holds) std::cerr << "FAILED: " << what << "\n";
  failures += holds ? 0 : 1;
}

bool near(double a, double b, double tolerance = 1e-12) { return std::abs(a / b - 1) <= tolerance; }

std::string contents(const std::string& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

class OneRank final : public Cluster {
 public:
  int rank() const override { return 0; }
  int size() const override { return 1; }
  int local_rank() const override { return 0; }
  void gather(std::span<const std::byte> mine, std::span<std::byte> all) override {
    std::ranges::copy(mine, all.begin());
  }
};

void structs_by_position(const std::string& out) {
  const Network triangle{{{"A", 0, "Aachen", Position{6, 50}}, {"B"}, {"C", 0.5}},
                         {{0, 1, 0.1, "direct"}, {0, 2, 0.2}, {2, 1, 0.25}},
                         {{"duct", 0.01, {0, 1}, {}}},
                         {0, 1},
                         {},
                         false};
  const double truth = 0.01 + 0.99 * 0.1 * (1 - 0.8 * 0.5 * 0.75);
  OneRank cluster;
  const Options options{"auto",
                        "cpu",
                        0.01,
                        600.0,
                        std::nullopt,
                        7,
                        1,
                        0.9,
                        2,
                        "heuristic",
                        false,
                        std::nullopt,
                        true,
                        true,
                        true,
                        "",
                        [](const Progress&) {},
                        [] { return false; },
                        &cluster};
  const Result result = estimate(triangle, options);
  expect(near(result.unreliability->value, truth) && result.trusted, "the triangle's value");
  expect(result.seed == 7 && result.confidence == 0.9 && result.stopped_by == StopReason::kExact,
         "the options");
  expect(result.importance.at(0).component.name == "direct" && result.curve.size() == 7 &&
             result.cuts.at(0).members.size() == 2,
         "the extras");
  expect(count_shocks(triangle) == 5 && link_names(triangle).at(1) == "A-C", "counts and names");
  write_report(out + "/released.html", triangle, result, "triangle");
  expect(contents(out + "/released.html") == to_html(triangle, result, "triangle"), "the report");
  expect(!to_text(result).empty() && !version().empty() && devices().at(0).available, "the rest");

  const ModelOptions model{{"A", "C"}, {},    0.1, std::nullopt, std::nullopt, false, "",   {},
                           "merge",    false, "",  "",           "",           "",    false};
  const Reading reading = parse_network("source,target\nA,B\nB,C\n", "links.csv", model);
  expect(near(estimate(reading.network).unreliability->value, 0.19), "a table");
  try {
    estimate(triangle, {"no such method"});
    expect(false, "an InputError");
  } catch (const InputError& error) {
    expect(*error.what() != 0, "its message");
  }
}

void method_names() {
  const Network bridge = generate_network("bridge", {.link_q = 0.2});
  const double truth = estimate(bridge, {"exact"}).unreliability->value;
  for (const char* name :
       {"auto",      "exact",     "cuts",        "crude",          "crude-skip",  "pmc",
        "pmc-anti",  "turnip",    "turnip-anti", "pmc-shock",      "pmc-reverse", "turnip-shock",
        "gs",        "gs-anti",   "gs-shock",    "gs-hit-and-run", "ce-crude",    "ce-pmc",
        "ce-turnip", "is-mincut", "is-minpath",  "is-mixed",       "rvr",         "rvr-cut",
        "rvr-path"})
    expect(near(estimate(bridge, {name, "cpu", 0.02}).unreliability->value, truth, 0.08), name);
  expect(methods().at(0).name == "auto" && !markov_methods().empty(), "the lists of methods");
}

void stored_files(const std::string& stored, const std::string& out) {
  const Network network = read_network(stored + "/model.json").network;
  expect(network.nodes.size() == 9 && network.links.size() == 12 && network.groups.size() == 1 &&
             network.nodes[0].label == "Z\u00FCrich" && network.nodes[4].q == 0.01 &&
             network.sources.size() == 1 && network.nodes[0].position->x == 8.5 &&
             network.geographic,
         "the model file");

  Options options{"turnip", "cpu", std::nullopt, std::nullopt, 20'000};
  options.checkpoint = out + "/released.checkpoint";
  std::filesystem::copy_file(stored + "/run.checkpoint", options.checkpoint,
                             std::filesystem::copy_options::overwrite_existing);
  options.threads = 1;
  std::uint64_t first_count = 0;
  options.on_progress = [&](const Progress& progress) {
    if (first_count == 0) first_count = progress.replications;
  };
  const Result result = estimate(network, options);
  expect(first_count > 8192, "the checkpoint is resumed");

  // The stored result is of the same run, left alone.
  const std::string then = contents(stored + "/result.json");
  const std::string now = to_json(result);
  for (size_t at = then.find("\n  \""); at != std::string::npos; at = then.find("\n  \"", at + 1)) {
    const std::string key = then.substr(at, then.find(':', at) - at);
    expect(now.find(key) != std::string::npos, "the key" + key);
  }
  const std::string key = "\"unreliability\":";
  expect(near(result.unreliability->value, std::stod(then.substr(then.find(key) + key.size()))),
         "the stored value");

  const RepairableSystem pair{{{"pump", 2, 1e-3, 1}}, {Condition::Kind::kAtLeast, 1, {0}}};
  for (const RepairableSystem& system : {pair, read_system(stored + "/system.json")}) {
    const MarkovResult cycle = estimate(system);
    expect(near(cycle.probability->value, 1e-3 / 1.001, 1e-9) && !to_json(cycle).empty(),
           "a repairable system");
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  structs_by_position(argv[2]);
  method_names();
  stored_files(argv[1], argv[2]);
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
