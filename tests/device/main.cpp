// Runs the device suite on a GPU if there is one, and otherwise on the interpreter.
#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>

#include "host/engine/cuda/cuda.hpp"

int main(int argc, char** argv) {
  const rarenet::GpuSurvey survey = rarenet::survey_gpus();
  if (survey.usable.empty()) {
    std::printf("Running on the PTX interpreter: %s\n", survey.problem.c_str());
    std::fflush(stdout);
    execv((std::string(argv[0]) + "_ptx").c_str(), argv);
    std::perror("device_tests_ptx");
    return 1;
  }
  std::printf("Running on %s\n", survey.usable[0].name.c_str());
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
