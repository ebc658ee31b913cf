#pragma once

#include "tests/device/on_device.hpp"
#include "tests/ptx/interpreter.hpp"

namespace rarenet::testing {

class Interpreted : public ::testing::Test {
  void SetUp() override { ptx::reset(); }
  void TearDown() override { ptx::reset(); }
};

}  // namespace rarenet::testing
