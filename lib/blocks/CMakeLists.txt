nru_layer(blocks nru_api)
# GNU Radio's headers take longer to compile than any block does.
set_target_properties(nru_blocks PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
