# nru_layer(NAME dependencies...): the current folder of lib/ as the static library nru_NAME.
function(nru_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  add_library(nru_${name} STATIC ${sources})
  target_include_directories(nru_${name} PUBLIC ${PROJECT_SOURCE_DIR}/lib
                                                ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(nru_${name} PUBLIC ${ARGN})
  set_property(GLOBAL APPEND PROPERTY NRU_LAYERS ${name})
endfunction()

# Adds every subfolder that has a CMakeLists.txt.
function(nru_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
