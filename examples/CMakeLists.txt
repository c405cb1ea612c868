add_executable(hall_example hall-cpp/hall.cpp)
target_link_libraries(hall_example PRIVATE Leafwise::leafwise)
set_target_properties(hall_example PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
