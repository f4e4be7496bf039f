nru_layer(sync nru_pucch)
