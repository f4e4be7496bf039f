nru_layer(interference nru_access)
