find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS bindings.cpp)
# Our warnings, and our way of compiling files together, are not for nanobind's own sources.
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)
target_link_libraries(_core PRIVATE rarenet_runtime)
install(TARGETS _core LIBRARY DESTINATION rarenet)
install(TARGETS rarenet_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})

# The wheel carries these libraries, so it carries their notices.
foreach(package libfmt-dev libpugixml-dev libhwy-dev libtbb-dev libzip-dev libutf8proc-dev libbz2-1.0
                libssl3 libssl3t64 libcli11-dev nlohmann-json3-dev)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(REAL_PATH /usr/share/doc/${package}/copyright notice)
    install(FILES ${notice} DESTINATION rarenet/licenses RENAME ${package}.txt)
  endif()
endforeach()
