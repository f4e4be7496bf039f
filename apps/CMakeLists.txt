file(GLOB sources CONFIGURE_DEPENDS *.cc)
get_property(layers GLOBAL PROPERTY NRU_LAYERS)
list(TRANSFORM layers PREPEND nru_)

add_executable(nru ${sources})
target_link_libraries(nru PRIVATE ${layers} CLI11::CLI11)
install(TARGETS nru)
