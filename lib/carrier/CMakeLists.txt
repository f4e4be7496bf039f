nru_layer(carrier nru_support)
