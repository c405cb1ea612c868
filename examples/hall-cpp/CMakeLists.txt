# A project of its own. It takes an installed Leafwise, or with -DLEAFWISE_GIT=URL fetches one.
cmake_minimum_required(VERSION 3.25)
project(hall LANGUAGES CXX)

if(LEAFWISE_GIT)
  include(FetchContent)
  set(LEAFWISE_TAG main CACHE STRING "A branch, tag or commit")
  FetchContent_Declare(Leafwise GIT_REPOSITORY ${LEAFWISE_GIT} GIT_TAG ${LEAFWISE_TAG})
  FetchContent_MakeAvailable(Leafwise)
else()
  find_package(Leafwise REQUIRED COMPONENTS library)
endif()

add_executable(hall hall.cpp)
target_link_libraries(hall PRIVATE Leafwise::leafwise)
