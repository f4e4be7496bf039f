# UHD loads every file in a folder of UHD_MODULE_PATH, so the plugin has a folder to itself.
find_package(UHD REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(nru-emulated-usrp MODULE ${sources})
target_include_directories(nru-emulated-usrp SYSTEM PRIVATE ${UHD_INCLUDE_DIRS})
target_link_libraries(nru-emulated-usrp PRIVATE nru_iq ${UHD_LIBRARIES})
set_target_properties(nru-emulated-usrp PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/uhd)
install(TARGETS nru-emulated-usrp DESTINATION ${CMAKE_INSTALL_LIBDIR}/gr-nru/uhd)
