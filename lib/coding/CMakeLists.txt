nru_layer(coding nru_support)
