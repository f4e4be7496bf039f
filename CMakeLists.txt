cmake_minimum_required(VERSION 3.22)
project(gr-nru VERSION 1.0.0 LANGUAGES CXX C)

option(NRU_BUILD_TESTS "Build the tests" ON)
option(NRU_BUILD_BENCHMARKS "Build the benchmarks" ON)
set(NRU_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(Compiler)
include(Dependencies)
include(Layers)
include(Locations)

add_subdirectory(lib)
add_subdirectory(apps)
add_subdirectory(python)
add_subdirectory(grc)
include(Package)
if(NRU_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(NRU_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()

# All that is installed, without the tests and benchmarks.
add_custom_target(product DEPENDS nru nru_manual nru_python nru-emulated-usrp)
