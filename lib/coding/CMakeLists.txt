nru_layer(coding nru_support)
target_compile_options(nru_coding PRIVATE $<$<CONFIG:Release>:-O3>)
