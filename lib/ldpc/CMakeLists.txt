nru_layer(ldpc nru_coding)
