nru_add_subdirectories()

# The installed library holds every layer, and exports only what include/ declares.
add_library(gnuradio-nru SHARED)
get_property(layers GLOBAL PROPERTY NRU_LAYERS)
foreach(layer IN LISTS layers)
  target_sources(gnuradio-nru PRIVATE $<TARGET_OBJECTS:nru_${layer}>)
  target_link_libraries(gnuradio-nru PRIVATE nru_${layer})
endforeach()
target_link_libraries(gnuradio-nru PUBLIC gnuradio::gnuradio-runtime)
target_include_directories(gnuradio-nru PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(gnuradio-nru PROPERTIES VERSION ${PROJECT_VERSION}
                                              SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(gnuradio-nru PUBLIC cxx_std_17)
