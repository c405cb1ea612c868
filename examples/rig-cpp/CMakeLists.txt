cmake_minimum_required(VERSION 3.25)
project(Power LANGUAGES CXX)

find_package(Leafwise REQUIRED COMPONENTS rig)

add_executable(power power.cpp)
target_link_libraries(power PRIVATE Leafwise::rig)
