# Debian's Python searches a different folder under each kind of prefix.
set(python_version ${PYTHON_VERSION_MAJOR}.${PYTHON_VERSION_MINOR})
if(NRU_PYTHON_DIR)
  # Given by the user.
elseif(CMAKE_INSTALL_PREFIX STREQUAL "/usr")
  set(NRU_PYTHON_DIR lib/python3/dist-packages)
elseif(CMAKE_INSTALL_PREFIX STREQUAL "/usr/local")
  set(NRU_PYTHON_DIR lib/python${python_version}/dist-packages)
else()
  set(NRU_PYTHON_DIR lib/python${python_version}/site-packages)
endif()

# A build folder shows the examples where an installation has them.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/gr-nru)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/share/gr-nru/examples SYMBOLIC)
