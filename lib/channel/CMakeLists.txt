nru_layer(channel nru_carrier)
