find_package(GTest REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)

add_library(test_support STATIC support/banks.cpp support/flows.cpp support/planted.cpp support/support.cpp
  support/sweep_law.cpp)
target_link_libraries(test_support PUBLIC rarenet_core GTest::gtest)
target_compile_definitions(test_support PUBLIC RARENET_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

function(rarenet_test_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PUBLIC test_support)
  set_target_properties(${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 6)
endfunction()

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS kernels/*.cpp host/*.cpp)
rarenet_test_objects(unit_objects ${unit_sources})
add_executable(unit_tests)
target_link_libraries(unit_tests PRIVATE unit_objects rarenet_runtime GTest::gtest_main rapidcheck)
foreach(shard 0 1)
  add_test(NAME unit_${shard} COMMAND unit_tests --gtest_brief=1)
  set_tests_properties(unit_${shard} PROPERTIES
    ENVIRONMENT "GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=${shard}")
endforeach()

# A program written against 0.1.0, which sees only what is installed.
add_executable(released_program released/0.1.0/program.cpp)
target_link_libraries(released_program PRIVATE rarenet::rarenet)
add_test(NAME released COMMAND released_program ${CMAKE_CURRENT_SOURCE_DIR}/released/0.1.0 ${CMAKE_CURRENT_BINARY_DIR})

if(RARENET_WITH_CUDA)
  file(GLOB ptx_sources CONFIGURE_DEPENDS ptx/*.cpp)
  add_library(ptx_runtime OBJECT ${ptx_sources})
  target_link_libraries(ptx_runtime PUBLIC rarenet_core)
  add_executable(rarenet-ptx)
  target_link_libraries(rarenet-ptx PRIVATE rarenet_cli ptx_runtime)

  add_library(test_kernels OBJECT device/test_kernels.cu)
  target_link_libraries(test_kernels PUBLIC rarenet_core)
  rarenet_test_objects(device_objects device/device_test.cpp device/splitting_test.cpp device/flow_test.cpp)
  rarenet_test_objects(interpreter_objects device/interpreter_test.cpp device/driver_test.cpp)

  # device_tests hands over to device_tests_ptx where it finds no GPU.
  add_executable(device_tests device/main.cpp)
  target_link_libraries(device_tests PRIVATE device_objects test_kernels rarenet_runtime)
  add_executable(device_tests_ptx)
  target_link_libraries(device_tests_ptx PRIVATE
    device_objects interpreter_objects test_kernels ptx_runtime GTest::gtest_main)
  add_test(NAME device COMMAND device_tests --gtest_filter=*Device*.*)
  add_test(NAME interpreter COMMAND device_tests_ptx --gtest_filter=Interpreted.*)
endif()

# The system's Python is the one that the system's pytest package belongs to.
find_program(RARENET_TEST_PYTHON python3 HINTS /usr/bin)
add_test(NAME command COMMAND ${RARENET_TEST_PYTHON} -B -m pytest -q tests/host/apps/cli tests/scripts
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(command PROPERTIES ENVIRONMENT "RARENET_BUILD=${PROJECT_BINARY_DIR}")

if(RARENET_SANITIZE MATCHES fuzzer)
  foreach(parser table node_link gml graphml matpower epanet any_format groups system nodes
          python_edges geojson pandapower pypsa psse sndlib tntp workbook archives candidates link_data)
    add_executable(fuzz_${parser} fuzz/fuzz_parser.cpp)
    target_compile_definitions(fuzz_${parser} PRIVATE RARENET_PARSER="${parser}")
    target_link_libraries(fuzz_${parser} PRIVATE rarenet_runtime -fsanitize=fuzzer)
    list(APPEND fuzzers fuzz_${parser})
  endforeach()
  add_custom_target(fuzzers DEPENDS ${fuzzers})
endif()
