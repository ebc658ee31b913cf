#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#pragma GCC visibility push(default)
namespace rarenet {

struct Progress {
  std::uint64_t replications = 0;
  double seconds = 0;
  std::optional<double> log10_estimate{};
  std::optional<double> relative_error{};
  std::string warning{};  ///< If set, this is news that should not wait for the result.
  std::string stage{};    ///< What outages() or plan() is doing, in place of the replications.
};

/// Processes that share the replications of one run, such as MPI ranks. All must make the same
/// call.
class Cluster {
 public:
  virtual ~Cluster() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// The rank among the processes on this machine, which picks the GPU.
  virtual int local_rank() const = 0;
  /// Fills `all` with the equally long `mine` of every rank, in rank order.
  virtual void gather(std::span<const std::byte> mine, std::span<std::byte> all) = 0;
};

/// The command line's run options.
struct Options {
  std::string method = "auto";
  std::string device = "auto";  ///< auto, cpu, cuda or reference.

  /// Stop at this standard error over the estimate. Default 0.01, unless `replications` is set.
  std::optional<double> rel_error{};
  /// Stop after this many seconds. Default 60, unless `replications` is set.
  std::optional<double> time_limit{};
  std::optional<std::uint64_t> replications{};

  std::uint64_t seed = 1;
  int threads = 0;  ///< 0: all cores.
  double confidence = 0.95;

  int split_factor = 2;             ///< gs-*: children of each chain.
  std::string alpha = "heuristic";  ///< is-mixed: "heuristic", "learn", or a number in [0, 1].
  bool series_parallel = false;     ///< is-*: reduce the graph at each step.
  /// ce-*: the weight of each new iterate. Default 0.7 for ce-crude, and 0.1 for the others.
  std::optional<double> smoothing{};

  bool importance = false;
  bool curve = false;
  /// Compare a sampled result with a short run of an unrelated method. Without that, a named
  /// method's result for a demand or one-way links is not trusted. `auto` always checks itself.
  bool cross_check = true;
  std::string checkpoint{};

  /// Called a few times a second, on the calling thread.
  std::function<void(const Progress&)> on_progress{};
  /// Polled on the calling thread. Once it is true, the run returns its result so far.
  std::function<bool()> interrupted{};
  Cluster* cluster = nullptr;
  /// Also work out how often the network or a node goes down, if every component has a repair time.
  bool frequency = true;
};

/// In seconds, with the default filled in. Infinite if there is none.
double time_limit(const Options& options);

/// As the command's progress line.
std::string to_text(const Progress& progress);

}  // namespace rarenet
#pragma GCC visibility pop
