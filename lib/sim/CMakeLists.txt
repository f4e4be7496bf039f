nru_layer(sim nru_trial)
