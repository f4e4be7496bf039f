# find_package(gnuradio-nru) gives the target gnuradio::gnuradio-nru.
include(CMakeFindDependencyMacro)
# GNU Radio's own package tests the C compiler.
enable_language(C)
find_dependency(Gnuradio 3.10)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-nruTargets.cmake)
