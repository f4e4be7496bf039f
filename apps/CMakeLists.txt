file(GLOB sources CONFIGURE_DEPENDS *.cc)
get_property(layers GLOBAL PROPERTY NRU_LAYERS)
list(TRANSFORM layers PREPEND nru_)

add_executable(nru ${sources})
target_link_libraries(nru PRIVATE ${layers} CLI11::CLI11 ${CMAKE_DL_LIBS})
add_subdirectory(uhd)
add_dependencies(nru nru-uhd nru-emulated-usrp)
install(TARGETS nru)

set_source_files_properties(locations.cc PROPERTIES COMPILE_DEFINITIONS
  "NRU_PYTHON=\"${PYTHON_EXECUTABLE}\";NRU_PYTHON_DIR=\"${NRU_PYTHON_DIR}\"")
set_property(SOURCE locations.cc APPEND PROPERTY
             COMPILE_DEFINITIONS NRU_LIBDIR="${CMAKE_INSTALL_LIBDIR}")
set_source_files_properties(main.cc PROPERTIES COMPILE_OPTIONS -O1)

add_custom_command(OUTPUT nru.1 nru.bash
                   COMMAND nru --man-page > nru.1
                   COMMAND nru --bash-completion > nru.bash
                   DEPENDS nru)
add_custom_target(nru_manual ALL DEPENDS nru.1 nru.bash)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/nru.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/nru.bash RENAME nru
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
