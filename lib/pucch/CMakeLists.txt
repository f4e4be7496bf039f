nru_layer(pucch nru_carrier nru_coding)
target_link_libraries(nru_pucch PRIVATE Eigen3::Eigen)
target_compile_options(nru_pucch PRIVATE $<$<CONFIG:Release>:-O3>)
