nru_layer(study nru_sim)
