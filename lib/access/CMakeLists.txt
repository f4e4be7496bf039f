nru_layer(access nru_carrier)
