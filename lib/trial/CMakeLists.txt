nru_layer(trial nru_access nru_channel nru_harq nru_interference nru_iq nru_pucch nru_pusch nru_sync)
target_compile_definitions(nru_trial PUBLIC NRU_VERSION="${PROJECT_VERSION}")
