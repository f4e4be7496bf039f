nru_layer(radio nru_blocks)
set_target_properties(nru_radio PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# The UHD module needs this file alone.
set_source_files_properties(tuning.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
