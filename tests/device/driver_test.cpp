// How the host meets GPUs that are missing, full, broken or watched, as the interpreter plays them.
#include "host/engine/run.hpp"
#include "host/methods/table.hpp"
#include "tests/device/interpreted.hpp"

namespace rarenet::testing {
namespace {

TEST_F(Interpreted, ShortOfMemoryMeansSmallerBatchesAndThenAnError) {
  const Network network = generate_network("bridge", {.link_q = 0.2});
  ptx::settings().largest_allocation = 300'000;  // Though far more is said to be free.
  expect_same_as_cpu(network, "pmc", 40'000);
  ptx::settings().largest_allocation = 1000;
  const std::string message =
      error_of<DeviceError>([&] { estimate(network, on_cuda("pmc", 100)); });
  EXPECT_MENTIONS(message, "cudaMalloc");
  EXPECT_MENTIONS(message, "--device cpu");
}

TEST_F(Interpreted, AFailedLaunchNamesTheCallAndGivesNoNumber) {
  for (const char* method : {"turnip", "gs"}) {
    for (const int good_launches : {0, 1}) {
      ptx::settings().failing_launch = good_launches;
      const Result result = estimate(ducted_bridge(), on_cuda(method, 50));
      EXPECT_MENTIONS(result.failure, method[0] == 'g' && good_launches == 1
                                          ? "cub::DeviceSelect::Flagged failed"
                                          : "cudaLaunchKernel failed");
      EXPECT_FALSE(result.unreliability.has_value());
      EXPECT_FALSE(result.trusted);
    }
  }
}

TEST_F(Interpreted, UsesEveryDeviceAndFallsBackWithNone) {
  ptx::settings().devices = 2;
  expect_same_as_cpu(generate_network("bridge", {.link_q = 0.2}), "pmc", 40'000);
  EXPECT_EQ(ptx::counts_of("replicate").devices_used, 3U);
  ptx::settings().devices = 0;
  EXPECT_EQ(estimate(ducted_bridge(), {.method = "turnip"}).device, "cpu");
  EXPECT_MENTIONS(error_of<DeviceError>([] { estimate(ducted_bridge(), on_cuda("turnip", 1)); }),
                  "cudaGetDeviceCount");
}

TEST_F(Interpreted, EachRankTriesOnlyItsOwnDevice) {
  ptx::settings().devices = 2;
  for (const int rank : {0, 1, 2}) {
    const GpuSurvey survey = survey_gpus(rank);
    ASSERT_EQ(survey.usable.size(), 1U);
    EXPECT_EQ(survey.usable[0].ordinal, rank % 2);
  }
}

/// Under `--device auto`, with the GPU due after one chunk.
std::string notices_of_long_run(const Network& network, Device expected) {
  QuietContext quiet;
  quiet.context.device = Device::kAuto;
  quiet.context.work_before_gpu = 1;
  const Model model = build_model(network);
  const Plan plan = make_plan(find_method("crude"), model, quiet.context);
  const uint64_t count = plan.sampler->chunk_size() + 1;
  EXPECT_EQ(run_plan(plan, {.replications = count}, quiet.cancellation).state.tally.count, count);
  EXPECT_EQ(plan.sampler->device(), expected);
  return plan.sampler->notices().empty() ? "" : plan.sampler->notices()[0];
}

TEST_F(Interpreted, AutoSaysWhyItLeavesAGpuAlone) {
  EXPECT_EQ(notices_of_long_run(ducted_bridge(), Device::kCuda), "");
  ptx::settings().memory = 500;
  EXPECT_MENTIONS(notices_of_long_run(ducted_bridge(), Device::kCpu), "too little free memory");
  ptx::reset();
  ptx::settings().broken_devices = 1;
  EXPECT_MENTIONS(notices_of_long_run(ducted_bridge(), Device::kCpu), "no kernel image");
  ptx::settings().devices = 2;
  EXPECT_MENTIONS(notices_of_long_run(ducted_bridge(), Device::kCuda), "GPU 0 cannot be used");
  ptx::settings().devices = 0;
  EXPECT_EQ(notices_of_long_run(ducted_bridge(), Device::kCpu), "");
}

TEST_F(Interpreted, AFailedAllocationIsNotAlwaysLackOfMemory) {
  ptx::settings().malloc_error = cudaErrorDevicesUnavailable;
  const std::string message =
      error_of<DeviceError>([] { estimate(ducted_bridge(), on_cuda("pmc", 1)); });
  EXPECT_MENTIONS(message, "busy or unavailable");
  EXPECT_EQ(message.find("memory"), std::string::npos) << message;
}

TEST_F(Interpreted, TheCallersDeviceStaysCurrent) {
  ptx::settings().devices = 3;
  cudaSetDevice(1);
  devices();
  for (const char* method : {"turnip", "gs"})
    EXPECT_EQ(estimate(ducted_bridge(), on_cuda(method, 4)).device, "cuda");
  int current = -1;
  cudaGetDevice(&current);
  EXPECT_EQ(current, 1);
}

TEST_F(Interpreted, AWatchdogMeansShorterLaunchesAndTheSameDigits) {
  const Network network = generate_network("bridge", {.link_q = 0.1});
  const double unwatched = estimate(network, on_cuda("gs", 100)).unreliability->value;
  const uint64_t launches = ptx::counts_of("advance_level").launches;
  ptx::reset();
  ptx::settings().has_watchdog = true;
  EXPECT_EQ(estimate(network, on_cuda("gs", 100)).unreliability->value, unwatched);
  EXPECT_GE(ptx::counts_of("advance_level").launches, launches + 6);
  expect_same_as_cpu(network, "crude", 9000);
  EXPECT_MENTIONS(
      notices_of_long_run(generate_network("grid:316x316", {.link_q = 0.01}), Device::kCpu),
      "watchdog");
}

TEST_F(Interpreted, AnInterruptIsSeenBetweenTheLaunchesOfABatch) {
  const Model model = build_model(generate_network("bridge", {.link_q = 0.1}));
  ptx::settings().has_watchdog = true;
  int polls = 0;
  Cancellation cancellation([&] { return ++polls > 2; });
  const Options options;
  const Plan plan = make_plan(find_method("crude"), model, {options, cancellation, Device::kCuda});
  const size_t finished = plan.sampler->run({0, 4000 * plan.sampler->chunk_size()}).size();
  EXPECT_TRUE(cancellation.interrupted());
  EXPECT_LT(finished, 4000U);
  EXPECT_GT(finished, 0U);
}

}  // namespace
}  // namespace rarenet::testing
