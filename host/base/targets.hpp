// Include before any Highway header. Kernels are compiled for AVX-512, AVX2 and the baseline.
#pragma once

#ifndef RARENET_VECTOR_TARGETS
#define RARENET_VECTOR_TARGETS (HWY_AVX3 | HWY_AVX2)
#endif
#define HWY_DISABLED_TARGETS (~(RARENET_VECTOR_TARGETS | HWY_EMU128 | HWY_SCALAR))
