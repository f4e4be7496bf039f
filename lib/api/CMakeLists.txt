nru_layer(api nru_sim gnuradio::gnuradio-runtime)
