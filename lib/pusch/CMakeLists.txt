nru_layer(pusch nru_carrier nru_ldpc)
