find_package(LibArchive REQUIRED)
nru_layer(iq nru_carrier)
target_link_libraries(nru_iq PRIVATE LibArchive::LibArchive)
