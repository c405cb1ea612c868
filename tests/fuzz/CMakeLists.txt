add_library(fuzz_targets STATIC seeds.cpp targets.cpp)
target_link_libraries(fuzz_targets PUBLIC leafwise_teds leafwise_logs leafwise_exchange)

if(CMAKE_CXX_FLAGS MATCHES "fuzzer")
  add_executable(leafwise_fuzz main.cpp)
  target_link_libraries(leafwise_fuzz PRIVATE fuzz_targets)
  target_link_options(leafwise_fuzz PRIVATE -fsanitize=fuzzer)
else()
  # Only so that it keeps compiling.
  add_library(leafwise_fuzz OBJECT main.cpp)
  target_link_libraries(leafwise_fuzz PRIVATE fuzz_targets)
  target_compile_options(fuzz_targets PRIVATE -O0)
endif()
