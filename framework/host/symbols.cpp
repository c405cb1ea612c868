#include "framework/host/symbols.hpp"

#include <link.h>

#include <cstring>
#include <set>

#include "common/text/file.hpp"
#include "common/text/refusal.hpp"

namespace leafwise::host {
namespace {

template <class Record>
Record record_at(const std::string& bytes, std::size_t offset) {
  if (offset > bytes.size() || bytes.size() - offset < sizeof(Record)) {
    refuse("its table of symbols is damaged; build it again");
  }
  Record record;
  std::memcpy(&record, bytes.data() + offset, sizeof record);
  return record;
}

}  // namespace

std::vector<std::string> exported_symbols(const std::filesystem::path& library) {
  const std::set<std::string> of_linker{"_init", "_fini", "_edata", "_end", "__bss_start"};
  const std::string bytes = text::read_bytes(library, text::largest_library);
  const auto header = record_at<ElfW(Ehdr)>(bytes, 0);
  const auto section = [&](std::size_t index) {
    return record_at<ElfW(Shdr)>(bytes, header.e_shoff + (index * header.e_shentsize));
  };
  std::vector<std::string> names;
  for (std::size_t index = 0; index < header.e_shnum; ++index) {
    const auto table = section(index);
    for (std::size_t at = 0; table.sh_type == SHT_DYNSYM && at < table.sh_size;
         at += sizeof(ElfW(Sym))) {
      const auto symbol = record_at<ElfW(Sym)>(bytes, table.sh_offset + at);
      const unsigned binding = ELF32_ST_BIND(symbol.st_info);
      const std::string name = &bytes.at(section(table.sh_link).sh_offset + symbol.st_name);
      if (symbol.st_shndx != SHN_UNDEF && symbol.st_shndx != SHN_ABS &&
          (binding == STB_GLOBAL || binding == STB_GNU_UNIQUE) && !of_linker.contains(name)) {
        names.push_back(name);
      }
    }
  }
  return names;
}

}  // namespace leafwise::host
