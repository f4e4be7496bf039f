include(CMakePackageConfigHelpers)

install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/gr-nru PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-nru)
install(TARGETS gnuradio-nru EXPORT gnuradio-nru)
install(EXPORT gnuradio-nru NAMESPACE gnuradio:: FILE gnuradio-nruTargets.cmake
        DESTINATION ${config_folder})
write_basic_package_version_file(gnuradio-nruConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-nruConfig.cmake ${PROJECT_BINARY_DIR}/gnuradio-nruConfigVersion.cmake
        DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "gr-nru maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "5G NR-U uplink test tool and blocks for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION "Interlaced PUCCH and PUSCH, HARQ-ACK codebooks and listen-before-talk.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/prerm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio (>= 3.10), python3-matplotlib, python3-numpy, python3-yaml")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed, uhd-host")
include(CPack)
