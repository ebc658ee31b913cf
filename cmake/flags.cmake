# No fused multiply-add: every instruction set, and the GPU, must round in the same way.
set(cxx_flags -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd)
if(RARENET_WERROR)
  list(APPEND cxx_flags -Werror)
endif()
if(RARENET_SANITIZE)
  list(APPEND cxx_flags -fsanitize=${RARENET_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  # clang warns of each instrumented loop that it cannot vectorise, and of libstdc++'s own sort.
  list(APPEND cxx_flags "$<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed;-Wno-deprecated-declarations>")
  add_compile_definitions(RARENET_SANITIZED)
  add_link_options(-fsanitize=${RARENET_SANITIZE})
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>")
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# Optimised enough for statistical tests to finish, and with lines in the sanitizers' reports.
set(CMAKE_CXX_FLAGS_SANITIZE "-O1 -gline-tables-only")
