nru_layer(blocks nru_api)
