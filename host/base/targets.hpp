// Include before any Highway header. Kernels are compiled for AVX-512, AVX2 and the baseline.
#pragma once

#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_EMU128 | HWY_SCALAR))
