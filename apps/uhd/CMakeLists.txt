# What `nru ota` needs of UHD. It is a module, so that the other commands do not load that.
add_library(nru-uhd MODULE uhd_usrp.cc)
target_compile_options(nru-uhd PRIVATE -O1)
target_link_libraries(nru-uhd PRIVATE nru_radio gnuradio::gnuradio-uhd)
install(TARGETS nru-uhd DESTINATION ${CMAKE_INSTALL_LIBDIR}/gr-nru)
