# A script: cmake -DOUTPUT=assets.cpp "-DFILES=a.js;b.css" -P Embed.cmake
# It writes the definition of assets() in ncap/daemon/http/assets.hpp.
set(entries "")
foreach(file IN LISTS FILES)
  get_filename_component(name ${file} NAME)
  file(READ ${file} digits HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${digits}")
  string(APPEND entries "      Asset{\"${name}\", \"${bytes}\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"ncap/daemon/http/assets.hpp\"

#include <array>

namespace leafwise::ncap::http {

std::span<const Asset> assets() {
  using namespace std::string_view_literals;
  static constexpr std::array all{
${entries}  };
  return all;
}

}  // namespace leafwise::ncap::http
")
