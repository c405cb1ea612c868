add_library(leafwise_teds STATIC
  model/calibration.cpp
  model/device.cpp
  model/error_terms.cpp
  model/size_phrase.cpp
  sheet.cpp
  xml/document.cpp
  xml/fields.cpp
  xml/read_accuracy.cpp
  xml/read_device.cpp
  xml/read_model.cpp
  xml/read_rig.cpp
  xml/vocabulary.cpp)
target_link_libraries(leafwise_teds PUBLIC leafwise leafwise_text PRIVATE tinyxml2::tinyxml2)

add_executable(teds cli/commands.cpp cli/main.cpp)
target_link_libraries(teds PRIVATE leafwise_teds leafwise_cli)
