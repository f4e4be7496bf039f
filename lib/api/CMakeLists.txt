nru_layer(api nru_trial gnuradio::gnuradio-runtime)
