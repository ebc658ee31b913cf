#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>
#include <filesystem>

#include "host/apps/cli/arguments.hpp"
#include "host/apps/cli/mpi.hpp"
#include "host/apps/cli/terminal.hpp"
#include "rarenet/rarenet.hpp"

namespace rarenet {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

class Command {
 public:
  Command(Arguments arguments, Cluster* cluster)
      : arguments_(std::move(arguments)),
        speaks_(cluster == nullptr || cluster->rank() == 0),
        terminal_(speaks_, arguments_.quiet) {
    arguments_.run.cluster = cluster;
    arguments_.run.interrupted = [] { return stop_signal() != 0; };
    arguments_.run.on_progress = [this](const Progress& progress) { terminal_.show(progress); };
  }

  int run() {
    const std::string& name = arguments_.command;
    const Cluster* const cluster = arguments_.run.cluster;
    if (arguments_.subject == "-" && cluster != nullptr && cluster->size() > 1) {
      throw InputError(
          "only one rank can read standard input; give a file that every rank can open");
    }
    if (name == "estimate" || name == "markov" || name == "outages" || name == "plan")
      refuse_repeated_work(cluster);
    if (name == "estimate") return estimate_network();
    if (name == "outages") return find_outages();
    if (name == "plan") return make_plan();
    if (name == "markov") return estimate_system();
    arguments_.model.allow_incomplete = true;
    if (name == "info") show_info();
    if (name == "generate")
      terminal_.print(to_json(generate_network(arguments_.subject, arguments_.model)));
    if (name == "methods") list_methods();
    if (name == "devices") print(devices());
    terminal_.print(arguments_.help);
    return 0;
  }

 private:
  template <class Printable>
  void print(const Printable& subject) {
    terminal_.print(arguments_.json ? to_json(subject) : to_text(subject));
  }

  void list_methods() {
    std::vector<MethodInfo> all = methods();
    for (MethodInfo& method : markov_methods()) all.push_back(std::move(method));
    print(all);
  }

  void show_info() {
    const Info info = describe(read_network(arguments_.subject, arguments_.model));
    terminal_.warn(info.warnings);
    print(info);
  }

  /// The time limit covers the whole command, so reading the file and drawing the report count.
  void deduct(double seconds) {
    Options& run = arguments_.run;
    const double limit = time_limit(run);
    if (limit > 0 && std::isfinite(limit)) run.time_limit = std::max(limit - seconds, 1e-6);
  }

  /// Reads the network, and keeps back the time for any report.
  Reading prepare() {
    const auto start = std::chrono::steady_clock::now();
    const ModelOptions& model = arguments_.model;
    refuse_overwriting(
        {arguments_.report, arguments_.csv, arguments_.model_file, arguments_.run.checkpoint},
        {arguments_.subject, model.groups, model.nodes, model.links, model.candidates});
    Reading reading = read_network(arguments_.subject, model);
    terminal_.warn(reading.warnings);
    catch_stop_signals();
    const auto links = static_cast<double>(reading.network.links.size());
    const double drawing = std::min(0.6, 4e-4 * links) + 3e-6 * links;
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    deduct(spent.count() + (reports() ? drawing : 0));
    arguments_.run.importance |= reports();
    return reading;
  }

  bool reports() const { return !arguments_.report.empty(); }

  /// Prints the result before it writes any file, so that a full disk does not lose it. One file
  /// that cannot be written does not stop the others.
  template <class AnyResult>
  int deliver(const Reading& reading, AnyResult& result, const std::string& path = "",
              const std::function<std::string()>& make_file = {}) {
    terminal_.warn(result.warnings);
    result.warnings.insert(result.warnings.begin(), reading.warnings.begin(),
                           reading.warnings.end());
    print(result);
    bool has_failed = false;
    const auto write = [&](const std::string& where, const std::function<std::string()>& make) {
      try {
        if (!where.empty() && speaks_) write_text(where, make());
      } catch (const std::runtime_error& error) {
        print_error(error.what());
        has_failed = true;
      }
    };
    write(path, make_file);
    write(arguments_.report, [&] {
      const std::string title = std::filesystem::path(arguments_.subject).filename();
      if constexpr (std::is_same_v<AnyResult, PlanResult>) {
        return to_html(result, title);
      } else {
        return to_html(reading.network, result, title);
      }
    });
    return has_failed ? kFailure : status_of(result);
  }

  int estimate_network() {
    const Reading reading = prepare();
    arguments_.run.curve |= reports();
    Result result = estimate(reading.network, arguments_.run);
    return deliver(reading, result);
  }

  int find_outages() {
    arguments_.model.for_outages = true;
    const Reading reading = prepare();
    OutageResult result = outages(reading.network, arguments_.run);
    return deliver(reading, result, arguments_.csv, [&] { return to_csv(result); });
  }

  int make_plan() {
    arguments_.model.for_outages =
        arguments_.goal.objective == "saidi" || arguments_.goal.objective == "eens";
    Reading reading = prepare();
    const Catalogue catalogue =
        read_candidates(arguments_.model.candidates, reading.network, arguments_.model);
    terminal_.warn(catalogue.warnings);
    std::ranges::copy(catalogue.warnings, std::back_inserter(reading.warnings));
    PlanResult result = plan(reading.network, catalogue, arguments_.goal, arguments_.run);
    return deliver(reading, result, arguments_.model_file,
                   [&] { return to_json(result.upgraded); });
  }

  int estimate_system() {
    refuse_overwriting({arguments_.run.checkpoint}, {arguments_.subject});
    const RepairableSystem system = read_system(arguments_.subject);
    catch_stop_signals();
    const MarkovResult result = estimate(system, arguments_.run);
    terminal_.warn(result.warnings);
    print(result);
    return status_of(result);
  }

  static int status_of(const RunSummary& run) {
    if (!run.failure.empty()) throw std::runtime_error(run.failure);
    if (stop_signal() != 0) return 128 + stop_signal();
    return run.stopped_by == StopReason::kInterrupt ? 128 + SIGINT : 0;
  }

  Arguments arguments_;
  bool speaks_;
  Terminal terminal_;
};

int run_reporting_errors(int argc, const char* const* argv, Cluster* cluster) {
  try {
    return Command(parse_arguments(argc, argv), cluster).run();
  } catch (const InputError& error) {
    print_error(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    print_error("out of memory; use fewer --threads, or a machine with more");
  } catch (const std::exception& error) {
    print_error(error.what());
  }
  return kFailure;
}

}  // namespace
}  // namespace rarenet

int main(int argc, char** argv) {
  return rarenet::run_as_rank([&](rarenet::Cluster* cluster) {
    return rarenet::run_reporting_errors(argc, argv, cluster);
  });
}
