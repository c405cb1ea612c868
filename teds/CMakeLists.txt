add_library(leafwise_teds STATIC
  check.cpp
  convert.cpp
  dcc/certificate.cpp
  dcc/quantity.cpp
  dcc/transducer.cpp
  dot0/check.cpp
  dot0/fields.cpp
  dot0/from_device.cpp
  dot0/read.cpp
  dot0/tables.cpp
  dot0/transducer.cpp
  dot0/values.cpp
  dot0/write.cpp
  dot0/xml.cpp
  dot4/check.cpp
  dot4/codes.cpp
  dot4/container.cpp
  dot4/fields.cpp
  dot4/from_device.cpp
  dot4/stream.cpp
  dot4/templates.cpp
  dot4/transducer.cpp
  forms/bytes.cpp
  forms/transducer.cpp
  gtc/read.cpp
  gtc/uid.cpp
  gtc/write.cpp
  import.cpp
  merge.cpp
  model/calibration.cpp
  model/device.cpp
  model/error_terms.cpp
  model/ranges.cpp
  model/size_phrase.cpp
  own_teds.cpp
  source.cpp
  xml/digit_groups.cpp
  xml/document.cpp
  xml/extent.cpp
  xml/fields.cpp
  xml/read_accuracy.cpp
  xml/read_device.cpp
  xml/read_model.cpp
  xml/read_rig.cpp
  xml/vocabulary.cpp
  xml/write.cpp
  xml/write_merged.cpp)
target_link_libraries(leafwise_teds PUBLIC leafwise leafwise_text PRIVATE nlohmann_json::nlohmann_json tinyxml2::tinyxml2)

add_executable(teds cli/commands.cpp cli/data_sheet.cpp cli/main.cpp cli/output.cpp)
target_link_libraries(teds PRIVATE leafwise_teds leafwise_cli)
