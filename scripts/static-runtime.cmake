# LightGBM must link the same C++ runtime on Windows as .cargo/config.toml chooses for Rust.
set(CMAKE_MSVC_RUNTIME_LIBRARY MultiThreaded CACHE STRING "")
