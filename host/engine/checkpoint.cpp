#include "host/engine/checkpoint.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "host/base/files.hpp"
#include "host/base/fingerprint.hpp"
#include "host/base/real.hpp"
#include "host/base/strings.hpp"
#include "host/engine/hardware.hpp"
#include "host/engine/ranks.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using nlohmann::json;

constexpr int kFormatVersion = 1;
constexpr const char* kFormatName = "rarenet checkpoint";
constexpr const char* kSamplerMark = ", sampler ";
constexpr const char* kOnReference = " on the reference";
constexpr double kSecondsBetweenSaves = 2;

std::string checksum(const json& run) {
  return fmt::format("{:016x}", Fingerprint().add_text(run.dump()).value());
}

const char* device_of_last(const Plan& plan, const Tally& tally) {
  return plan.sampler->device_of(tally.count - 1) == Device::kCuda ? "cuda" : "cpu";
}

}  // namespace

Checkpoint::Checkpoint(const Options& options, const std::string& method, ModelIdentity model)
    : options_(options),
      writes_(!options.checkpoint.empty() && rank_of(options.cluster) == 0),
      tuning_{.aimed_error = std::max(0.01, options.rel_error.value_or(0))},
      is_of_flow_(model.is_of_flow) {
  identity_.model = model.fingerprint;
  identity_.settings =
      fmt::format("--method {} --seed {} --split-factor {} --alpha {} {}{}", method, options.seed,
                  options.split_factor, options.alpha,
                  options.smoothing ? fmt::format(" --smoothing {}", *options.smoothing) : "",
                  options.series_parallel ? " --series-parallel" : "");
  std::error_code unreachable;
  if (writes_ && std::filesystem::exists(options.checkpoint, unreachable)) load();
}

void Checkpoint::refuse(const std::string& why) const {
  throw InputError(
      fmt::format("{}: {}. It was left untouched; give --checkpoint another file, or remove this "
                  "one to start again",
                  printable(options_.checkpoint), why));
}

void Checkpoint::load() {
  constexpr uintmax_t kMostBytesInCheckpoint = 1 << 14;
  const char* const damaged = "damaged, or not a rarenet checkpoint";
  std::error_code no_size;
  if (std::filesystem::file_size(options_.checkpoint, no_size) > kMostBytesInCheckpoint)
    refuse(damaged);
  try {
    const json file = json::parse(read_bytes(options_.checkpoint));
    if (file.at("format") != kFormatName) refuse(damaged);
    if (file.at("version") != kFormatVersion)
      refuse("in a checkpoint format that this version of rarenet does not know");
    const json& run = file.at("run");
    if (file.at("checksum") != checksum(run)) refuse(damaged);
    if (run.at("model") != identity_.model) refuse("this checkpoint is from another model");
    if (run.at("settings") != identity_.settings)
      refuse("this checkpoint was made with " + printable(run.at("settings").get<std::string>()));
    saved_plan_ = run.at("plan");
    saved_device_ = run.value("device", "");
    is_before_tilts_ = !run.contains("aimed_error");
    tuning_ = {!run.value("abreast", false),
               run.value("searches_as_0.2.0", run.contains("abreast")),
               run.value("aimed_error", tuning_.aimed_error)};
    saved_ = {{run.at("count"), run.at("exponent"), run.at("sum"), run.at("squares"),
               run.at("fourth_powers"), run.at("largest")},
              run.at("seconds")};
  } catch (const json::exception&) {
    refuse(damaged);
  }
}

// What 0.1.0 called `cuts` learned its cuts from a pilot, and could miss the likeliest. Its `auto`
// chose among samplers that all had that fault.
bool Checkpoint::is_from_0_1_0_cuts() const {
  return !saved_plan_.empty() && saved_plan_.find(kSamplerMark) == std::string::npos &&
         (was_made_with("auto") || was_made_with("cuts"));
}

bool Checkpoint::was_made_with(const char* method) const {
  return identity_.settings.starts_with(fmt::format("--method {} ", method));
}

void Checkpoint::set_aside(const char* release, const char* fault) {
  std::string copy = options_.checkpoint + "." + release;
  const std::string bytes = read_bytes(options_.checkpoint);
  std::error_code unreachable;
  for (int number = 2; std::filesystem::exists(copy, unreachable) && read_bytes(copy) != bytes;
       ++number)
    copy = fmt::format("{}.{}-{}", options_.checkpoint, release, number);
  try {
    write_file(copy, bytes);
  } catch (const std::runtime_error& error) {
    refuse(std::string("this checkpoint must be set aside, but ") + error.what());
  }
  const Tally& tally = saved_.tally;
  notice_ = fmt::format(
      "{} held {} replications of {} from rarenet {}, with a mean of {:.4Le} before reductions "
      "were added back. That sampler {} and has been corrected, so this run "
      "starts afresh; the old file is kept as {}",
      printable(options_.checkpoint), tally.count, printable(saved_plan_), release,
      tally.count == 0 ? 0 : to_real(tally.mean()), fault, printable(copy));
  saved_ = {};
  saved_plan_.clear();
}

Tuning Checkpoint::tuning() const {
  return options_.checkpoint.empty() ? tuning_ : gather(options_.cluster, std::vector{tuning_})[0];
}

RunState Checkpoint::resume(const Plan& plan) {
  if (options_.checkpoint.empty()) return {};
  if (plan.reduction && is_from_0_1_0_cuts()) set_aside("0.1.0", "could miss likely cuts");
  const bool is_old_flow = is_of_flow_ && is_before_tilts_;
  const char* const fault_with_flows = "could miss many small losses at once";
  if (is_old_flow && was_made_with("auto") && plan.reduction) set_aside("0.2.0", fault_with_flows);
  if (!plan.sampler) return {};
  plan_ = &plan;
  identity_.plan = fmt::format("{} in chunks of {}", plan.method, plan.sampler->chunk_size());
  if (plan.sampler->device() == Device::kReference) identity_.plan += kOnReference;
  // 0.1.0 did not identify its levels. The pilot that finds them is still the same.
  const bool fits_unidentified = saved_plan_ == identity_.plan;
  if (plan.identity != 0) identity_.plan += fmt::format("{}{:016x}", kSamplerMark, plan.identity);
  // The search for a flow's cuts starts from a maximum flow, and 0.2.0 may have found another.
  if (is_old_flow && saved_plan_ != identity_.plan &&
      (was_made_with("cuts") || was_made_with("cuts-gs")))
    set_aside("0.2.0", fault_with_flows);
  if (!saved_plan_.empty() && saved_plan_ != identity_.plan && !fits_unidentified) {
    refuse(fmt::format("this checkpoint holds a run of {}, but this run is of {}",
                       printable(saved_plan_), identity_.plan));
  }
  if (saved_.tally.count > options_.replications.value_or(saved_.tally.count)) {
    refuse(fmt::format(
        "this checkpoint already holds {} replications, more than --replications asks for",
        saved_.tally.count));
  }
  save(saved_);  // At once, so that a file that cannot be written is known before hours are spent.
  if (!failure_.empty() && options_.on_progress) options_.on_progress({.warning = failure_});
  return gather(options_.cluster, std::vector{saved_})[0];
}

std::string Checkpoint::change_of_device(const RunState& state) const {
  if (saved_device_.empty() || saved_.tally.count == 0 || state.tally.count == saved_.tally.count ||
      saved_device_ == device_of_last(*plan_, saved_.tally))
    return "";
  return fmt::format("{} was made on {}, and has been continued on {}: {}",
                     printable(options_.checkpoint), saved_device_ == "cuda" ? "a GPU" : "the CPU",
                     saved_device_ == "cuda" ? "the CPU" : "a GPU", effect_of_mixing(*plan_));
}

void Checkpoint::save_if_due(const RunState& state) {
  if (since_save_.seconds() >= kSecondsBetweenSaves) save(state);
}

void Checkpoint::save(const RunState& state) {
  if (!writes_) return;
  since_save_ = {};
  const Tally& tally = state.tally;
  json run{{"model", identity_.model},   {"settings", identity_.settings},
           {"plan", identity_.plan},     {"count", tally.count},
           {"exponent", tally.exponent}, {"sum", tally.sum},
           {"squares", tally.squares},   {"fourth_powers", tally.fourth_powers},
           {"largest", tally.largest},   {"seconds", state.seconds}};
  const bool is_new = tally.count > saved_.tally.count;
  run["device"] = is_new ? device_of_last(*plan_, tally) : saved_device_;
  run["abreast"] = !tuning_.draws_one_by_one;
  run["searches_as_0.2.0"] = tuning_.searches_as_0_2_0;
  run["aimed_error"] = tuning_.aimed_error;
  const json file{{"format", kFormatName},
                  {"version", kFormatVersion},
                  {"written_by", RARENET_VERSION},
                  {"checksum", checksum(run)},
                  {"run", run}};
  try {
    write_file(options_.checkpoint, file.dump(1) + "\n");
    failure_.clear();
  } catch (const std::runtime_error& error) {
    failure_ = error.what();
  }
}

}  // namespace rarenet
