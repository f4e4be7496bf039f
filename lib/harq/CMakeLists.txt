nru_layer(harq nru_support)
