// Include before any Highway header. Kernels are compiled for AVX-512, AVX2 and the baseline.
#pragma once

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
