#include "teds/dot0/binary.hpp"

namespace leafwise::teds::dot0 {
namespace {

void append_tuples(Bytes& bytes, const std::vector<Tuple>& tuples, std::size_t tuple_length) {
  for (const Tuple& tuple : tuples) {
    const bool is_group = tuple.spec != nullptr && tuple.spec->data == Data::group;
    Bytes value = is_group ? Bytes() : tuple.value;
    append_tuples(value, tuple.children, tuple_length);
    if (value.size() >> (8 * tuple_length) != 0) {
      refuse("{} octets are too many for a tuple of type {}; shorten its value", value.size(),
             tuple.type);
    }
    framing::append_tuple(bytes, tuple.type, value, tuple_length);
  }
}

/// False if the edition cannot hold it.
bool convert(Tuple& tuple, const Teds& teds, Edition edition, std::vector<std::string>& lost) {
  const Data data = tuple.spec != nullptr ? tuple.spec->data : Data::text;
  if (data == Data::units) {
    tuple.value = encode_units(decode_units(tuple.value, teds.tuple_length).value_or(Units()),
                               edition, teds.tuple_length);
  } else if (data == Data::uuid) {
    const std::size_t size = edition == Edition::of_2024 ? 16 : 10;
    lost.push_back(fmt::format("the UUID {}, now {} to {} octets", to_hex(tuple.value, ""),
                               size > tuple.value.size() ? "padded" : "cut", size));
    tuple.value.resize(size);
  } else if (data == Data::instant || data == Data::duration) {
    try {
      tuple.value = encode_numbers(*tuple.spec, numbers(tuple, teds.edition), edition);
    } catch (const Refusal&) {
      lost.push_back(tuple.spec->name + ", which that edition cannot hold");
      return false;
    }
  }
  for (Tuple& child : tuple.children) {
    convert(child, teds, edition, lost);
  }
  return true;
}

}  // namespace

Bytes write_binary(const Teds& teds) {
  Bytes header{teds.family, teds.member, static_cast<std::uint8_t>(teds.code), teds.version,
               teds.tuple_length};
  if (teds.edition == Edition::of_2007) {
    header.erase(header.begin() + 1);
  }
  Bytes block;
  framing::append_tuple(block, framing::header_type, header, 1);
  append_tuples(block, teds.tuples, teds.tuple_length);
  block.insert(block.end(), teds.trailer.begin(), teds.trailer.end());
  return framing::frame_of(block);
}

void set_edition(Teds& teds, Edition edition, std::vector<std::string>& lost) {
  if (edition == teds.edition) {
    return;
  }
  if (class_of(teds.code).is_text) {
    refuse(
        "a text TEDS cannot change its edition, as its directory would no longer fit; leave "
        "--edition out");
  }
  std::vector<Tuple> kept;
  for (Tuple& tuple : teds.tuples) {
    if (convert(tuple, teds, edition, lost)) {
      kept.push_back(std::move(tuple));
    }
  }
  teds.tuples = std::move(kept);
  teds.edition = edition;
  teds.version = edition == Edition::of_2024 ? 2 : 1;
}

}  // namespace leafwise::teds::dot0
