nru_add_subdirectories()
