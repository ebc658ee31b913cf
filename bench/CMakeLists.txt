find_package(benchmark REQUIRED)

add_executable(kernel_bench cpu_kernels.cpp)
target_link_libraries(kernel_bench PRIVATE rarenet_runtime benchmark::benchmark_main)

if(RARENET_WITH_CUDA)
  add_library(device_bench_objects OBJECT device_kernels.cpp)
  target_link_libraries(device_bench_objects PUBLIC test_support benchmark::benchmark_main)
  add_executable(device_bench device_timer.cpp)
  target_link_libraries(device_bench PRIVATE device_bench_objects test_kernels rarenet_runtime)
  add_executable(device_bench_ptx device_counter.cpp)
  target_link_libraries(device_bench_ptx PRIVATE device_bench_objects test_kernels ptx_runtime)
endif()
