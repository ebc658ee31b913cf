# rarenet_core is everything but the CUDA runtime, so that the same objects can be linked to the PTX
# interpreter. rarenet_runtime adds that runtime. Only rarenet_gpu depends on whether there is nvcc.
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.cpp)
list(FILTER host_sources EXCLUDE REGEX "/host/apps/")
set(gpu_pattern "/engine/cuda/[^/]*$|/on_cuda.cpp$")
set(gpu_sources ${host_sources})
list(FILTER host_sources EXCLUDE REGEX ${gpu_pattern})
list(FILTER gpu_sources INCLUDE REGEX ${gpu_pattern})

add_library(rarenet_headers INTERFACE)
target_include_directories(rarenet_headers INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(rarenet_headers INTERFACE Boost::headers fmt::fmt nlohmann_json::nlohmann_json
  pugixml::pugixml PkgConfig::hwy PkgConfig::unpacking TBB::tbb)

add_library(rarenet_host OBJECT ${host_sources})
target_link_libraries(rarenet_host PRIVATE rarenet_headers)
target_compile_definitions(rarenet_host PRIVATE RARENET_VERSION="${PROJECT_VERSION}")

# The report's style sheet is kept as CSS, and compiled in as a string.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS host/report/style.css)
file(READ host/report/style.css report_style)
file(CONFIGURE OUTPUT generated/report_style.inc CONTENT "R\"css(@report_style@)css\"" @ONLY)
target_include_directories(rarenet_host PRIVATE ${PROJECT_BINARY_DIR}/generated)

set_target_properties(rarenet_host PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source ${host_sources})
  string(REGEX REPLACE ".*/host/([a-z]+)/.*" "\\1" folder ${source})
  if(source MATCHES "/methods/(islands|planning)/")
    set(folder islands_and_planning)
  elseif(source MATCHES "/methods/tilts/")
    set(folder tilts)
  endif()
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  # Such a file includes itself once for each instruction set.
  file(STRINGS ${source} is_vectorised REGEX "hwy/foreach_target.h")
  if(is_vectorised)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    list(APPEND hot_sources ${source})
  endif()
endforeach()
if(RARENET_THIS_MACHINE AND EXISTS /proc/cpuinfo)
  file(STRINGS /proc/cpuinfo has_avx512 REGEX avx512bw LIMIT_COUNT 1)
  set_source_files_properties(${hot_sources} PROPERTIES COMPILE_DEFINITIONS
    RARENET_VECTOR_TARGETS=$<IF:$<BOOL:${has_avx512}>,HWY_AVX3,HWY_AVX2>)
endif()
# No run spends its time in these, and they are slow to optimise.
foreach(folder analysis engine report)
  set_source_files_properties(${PROJECT_BINARY_DIR}/CMakeFiles/rarenet_host.dir/Unity/unity_${folder}_cxx.cxx
    PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endforeach()
# The loops that replications and large files spend their time in.
list(APPEND hot_sources host/criteria/connectivity/cut_finder.cpp host/criteria/connectivity/cut_flow.cpp
  host/criteria/connectivity/pivots.cpp host/methods/exact/sweep.cpp host/methods/splitting/abreast.cpp
  host/methods/splitting/gibbs.cpp host/methods/splitting/hit_and_run.cpp host/io/text/text.cpp)
set_source_files_properties(${hot_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

if(RARENET_WITH_CUDA)
  list(FILTER gpu_sources EXCLUDE REGEX "/without_cuda.cpp$")
  file(GLOB device_sources CONFIGURE_DEPENDS host/engine/cuda/*.cu kernels/cuda/*.cu)
else()
  list(FILTER gpu_sources INCLUDE REGEX "/(choose|without_cuda).cpp$")
endif()
add_library(rarenet_gpu OBJECT ${gpu_sources} ${device_sources})
target_link_libraries(rarenet_gpu PRIVATE rarenet_headers)

set(core_objects $<TARGET_OBJECTS:rarenet_host> $<TARGET_OBJECTS:rarenet_gpu>)
add_library(rarenet_core STATIC ${core_objects})
target_link_libraries(rarenet_core PUBLIC rarenet_headers)
add_library(rarenet_runtime INTERFACE)
target_link_libraries(rarenet_runtime INTERFACE rarenet_core)
if(RARENET_WITH_CUDA)
  target_include_directories(rarenet_gpu SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  target_include_directories(rarenet_core SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
  target_link_libraries(rarenet_runtime INTERFACE CUDA::cudart_static)
endif()
