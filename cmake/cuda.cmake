# Sets RARENET_WITH_CUDA if nvcc 12 or later is there and wanted.
set(RARENET_WITH_CUDA OFF)
if(NOT RARENET_CUDA)
  return()
endif()
if(RARENET_THIS_MACHINE AND NOT EXISTS /dev/nvidiactl AND NOT EXISTS /dev/dxg)
  message(STATUS "No GPU here: building for the CPU alone. Plain make adds the kernels")
  return()
endif()
include(CheckLanguage)
check_language(CUDA)
if(NOT CMAKE_CUDA_COMPILER)
  unset(CMAKE_CUDA_COMPILER CACHE)  # So that the next make looks again.
  message(STATUS "No nvcc: building for the CPU alone")
  return()
endif()

# One architecture keeps the build short. Its PTX lets the driver compile for any newer card.
set(CMAKE_CUDA_ARCHITECTURES 75 CACHE STRING "GPU architectures, such as 75;90;120")
enable_language(CUDA)
if(CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 12)
  message(STATUS "nvcc is older than 12, and has no C++20: building for the CPU alone")
  return()
endif()
find_package(CUDAToolkit REQUIRED)
set(RARENET_WITH_CUDA ON)

# CMake before 3.25.2 does not know these.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_RUNTIME_LIBRARY None)

# The test suite's interpreter reads the PTX from the objects, so it is not compressed.
set(cuda_flags --fmad=false -Xfatbin=-compress=false)
if(RARENET_WERROR)
  list(APPEND cuda_flags -Werror=all-warnings)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")
