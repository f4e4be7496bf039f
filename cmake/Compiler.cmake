set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_compile_options(-Wall -Wextra -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Complex products inline, without the library call that rescues infinities.
  add_compile_options(-fcx-limited-range)
endif()

if(NRU_SANITIZE)
  add_compile_options(-fsanitize=${NRU_SANITIZE} -fno-sanitize-recover=all -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${NRU_SANITIZE})
  # These two compare type information by address, which hidden visibility defeats.
  add_compile_options(-fno-sanitize=vptr $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=function>)
  set(CMAKE_CXX_FLAGS_RELEASE -O1)
  # These compute little, and take several times as long to compile with optimisation.
  set(unoptimised nru nru_blocks nru_radio fuzz_targets)
  add_compile_options("$<$<IN_LIST:$<TARGET_PROPERTY:NAME>,${unoptimised}>:-O0>")
endif()

option(NRU_FUZZ "Build the libFuzzer program, which needs clang" OFF)
if(NRU_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link
                      -fsanitize-coverage-allowlist=${PROJECT_SOURCE_DIR}/tests/fuzz/coverage.txt)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# Kernels may count on vectors of a fixed size, and SSSE3 is not worth its build time.
add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
