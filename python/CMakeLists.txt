# build/python on PYTHONPATH makes `from gnuradio import nru` work in a checkout.
set(package ${CMAKE_CURRENT_BINARY_DIR}/gnuradio/nru)

file(GLOB bindings CONFIGURE_DEPENDS nru/bindings/*.cc)
pybind11_add_module(nru_python MODULE NO_EXTRAS ${bindings})
target_compile_definitions(nru_python PRIVATE NRU_VERSION="${PROJECT_VERSION}")
target_compile_options(nru_python PRIVATE -O1)
target_link_libraries(nru_python PRIVATE gnuradio-nru)
set_target_properties(nru_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD ON)

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/nru nru/*.py)
foreach(module IN LISTS modules)
  get_filename_component(folder ${package}/${module} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/nru/${module} ${package}/${module} SYMBOLIC)
endforeach()

# The module finds the library by itself, so no ldconfig or LD_LIBRARY_PATH is needed.
cmake_path(ABSOLUTE_PATH NRU_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE site)
file(RELATIVE_PATH to_library ${site}/gnuradio/nru ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(nru_python PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
install(TARGETS nru_python DESTINATION ${NRU_PYTHON_DIR}/gnuradio/nru)
install(DIRECTORY nru DESTINATION ${NRU_PYTHON_DIR}/gnuradio FILES_MATCHING PATTERN *.py
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
