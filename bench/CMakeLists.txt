find_package(benchmark REQUIRED)

add_library(bench_common STATIC fft_unit.cc)
target_include_directories(bench_common PUBLIC ../tests)
target_link_libraries(bench_common PUBLIC nru_support benchmark::benchmark_main)

# bench/LAYER_bench.cc, and any bench/LAYER_*_bench.cc, become the program bench_LAYER.
get_property(layers GLOBAL PROPERTY NRU_LAYERS)
foreach(layer IN LISTS layers)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}_bench.cc ${layer}_*_bench.cc)
  if(sources)
    add_executable(bench_${layer} ${sources})
    target_link_libraries(bench_${layer} PRIVATE nru_${layer} bench_common)
  endif()
endforeach()
target_link_libraries(bench_pucch PRIVATE nru_channel)
target_sources(bench_trial PRIVATE ../tests/common/files.cc)

target_compile_definitions(bench_trial PRIVATE NRU_PROGRAM="$<TARGET_FILE:nru>"
                                               NRU_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(bench_trial nru)
