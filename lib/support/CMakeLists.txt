nru_layer(support Boost::headers fmt::fmt hwy::hwy nlohmann_json::nlohmann_json yaml-cpp
          Volk::volk ${FFTW_THREADS} PkgConfig::fftw Threads::Threads)
