find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core bindings.cpp)
target_link_libraries(_core PRIVATE rarenet_runtime)
install(TARGETS _core LIBRARY DESTINATION rarenet)
install(TARGETS rarenet_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
