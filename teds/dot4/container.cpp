#include "teds/dot4/container.hpp"

#include <algorithm>
#include <ranges>
#include <tuple>

namespace leafwise::teds::dot4 {
namespace {

constexpr std::size_t page = 32;
constexpr std::size_t register_size = 8;
constexpr std::size_t ds2430a_size = register_size + page;
constexpr std::size_t ds2431_size = 4 * page;
constexpr std::size_t ds2433_size = 16 * page;

Bytes pack(const Bits& bits) {
  Bytes bytes((bits.size() + 7) / 8);
  for (std::size_t i = 0; i < bits.size(); ++i) {
    bytes[i / 8] |= static_cast<std::uint8_t>(static_cast<unsigned>(bits[i]) << (i % 8));
  }
  return bytes;
}

Bytes preamble() {
  const Bits bits = unpack(Bytes{'[', 'v', '0', '3', ']'});
  return {bits.begin(), bits.end()};
}

bool is_all(ByteView bytes, std::uint8_t value) {
  return std::ranges::all_of(bytes, [&](std::uint8_t byte) { return byte == value; });
}

/// What a checksum covers, and where in that it lies.
struct Layout {
  std::size_t span;
  std::size_t checksum;
};

Layout layout_of(Container container) {
  return container == Container::ds2430a ? Layout{ds2430a_size, register_size} : Layout{page, 0};
}

bool starts_with_sound_page(ByteView bytes) {
  return static_cast<std::uint8_t>(sum_of(bytes.first(std::min(page, bytes.size())))) == 0;
}

/// The IDs in the IEEE's list of manufacturers are small.
bool is_assigned(double id) {
  return id >= 17 && id < 2048;
}

/// One way to read the bytes.
struct Attempt {
  Image image;
  Diagnostics of_container;
  Diagnostics of_stream;

  /// `offset_of` gives the byte of the file in which a bit lies.
  void read(Bits bits, const std::string& file, const auto& offset_of) {
    const auto locate = [&](std::size_t bit) { return Place{file, 0, offset_of(bit)}; };
    image.teds = read_stream(std::move(bits), locate, of_stream);
  }

  [[nodiscard]] bool has_assigned_id() const {
    return is_assigned(image.teds.value("ManufacturerID").value_or(0));
  }
  [[nodiscard]] bool is_modern() const {
    return !image.teds.templates.empty() && image.teds.templates.front()->id > last_legacy_template;
  }
};

Attempt read_bits(ByteView bytes, std::size_t start, const std::string& file) {
  Attempt attempt{{Container::ted}};
  const auto stray = std::ranges::find_if(bytes, [](std::uint8_t byte) { return byte > 1; });
  const auto end = static_cast<std::size_t>(stray - bytes.begin());
  if (stray != bytes.end()) {
    attempt.of_container.error(
        {file, 0, end}, "bad-byte",
        fmt::format("a virtual TEDS holds only 0 and 1, not 0x{:02X}; copy it again", *stray));
  }
  const ByteView stream = bytes.first(end).subspan(std::min(start, end));
  attempt.read(Bits(stream.begin(), stream.end()), file,
               [&](std::size_t bit) { return std::min(start + bit, end); });
  const Teds& teds = attempt.image.teds;
  if (teds.user_text && !is_all(stream.subspan(teds.length), 0)) {
    attempt.of_container.error(
        {file, 0, start + teds.length}, "truncated",
        "the TEDS is truncated in a character of its user text; copy it again");
  }
  attempt.image.is_recognised = start > 0;
  return attempt;
}

Attempt read_packed(ByteView bytes, const std::string& file) {
  Attempt attempt{{Container::stream}};
  attempt.read(unpack(bytes), file, [](std::size_t bit) { return bit / 8; });
  return attempt;
}

Attempt read_chip(ByteView bytes, Container container, const std::string& file) {
  Attempt attempt{{container}};
  const auto [span, checksum] = layout_of(container);
  Bytes stream;
  std::vector<std::size_t> offsets;
  const auto last_written = std::ranges::find_if(std::views::reverse(bytes),
                                                 [](std::uint8_t byte) { return byte != 0xFF; });
  const auto written = static_cast<std::size_t>(bytes.rend() - last_written);
  for (std::size_t start = 0; start < bytes.size(); start += span) {
    const ByteView part = bytes.subspan(start, std::min(span, bytes.size() - start));
    // Pages that were never written are all ones, and one vendor prints a surplus zero.
    if (start > 0 && (start >= written || (part.size() == 1 && part[0] == 0))) {
      break;
    }
    if (part.size() < span) {
      attempt.of_container.error(
          {file, 0, bytes.size()}, "truncated",
          fmt::format(
              "the image is truncated: its last page has {} of {} bytes; read the chip again",
              part.size(), span));
    } else if (const auto excess = static_cast<std::uint8_t>(sum_of(part)); excess != 0) {
      attempt.of_container.error(
          {file, 0, start + checksum}, "checksum",
          fmt::format(
              "the checksum is 0x{:02X}, but the bytes give 0x{:02X}; read the chip again, or "
              "write it anew",
              part[checksum], static_cast<std::uint8_t>(part[checksum] - excess)));
    }
    for (std::size_t i = 0; i < part.size(); ++i) {
      if (i != checksum) {
        stream.push_back(part[i]);
        offsets.push_back(start + i);
      }
    }
  }
  offsets.push_back(bytes.size());
  attempt.read(unpack(stream), file, [&](std::size_t bit) { return offsets[bit / 8]; });
  attempt.image.is_recognised = !attempt.of_container.has_errors();
  return attempt;
}

/// The two layouts differ only in the Basic TEDS. Where zeros follow, a cut image of one has a
/// sound checksum as the other, and only the manufacturer's ID shows it.
void check_layout(Attempt& chip, ByteView bytes, const std::string& file) {
  const bool is_ds2430a = chip.image.container == Container::ds2430a;
  if (bytes.size() > ds2430a_size || bytes.size() < 3 || !starts_with_sound_page(bytes)) {
    return;
  }
  const unsigned id_mask = chip.is_modern() ? 0x3FFFU : 0xFFFU;
  const auto has_assigned_id_at = [&](std::size_t at) {
    return is_assigned((bytes[at] + (256U * bytes[at + 1])) & id_mask);
  };
  if (!has_assigned_id_at(is_ds2430a ? 0 : 1) && has_assigned_id_at(is_ds2430a ? 1 : 0)) {
    chip.of_container.error({file, 0, bytes.size()}, "truncated",
                            fmt::format("this looks like a truncated {} image; read the whole chip",
                                        is_ds2430a ? "DS2431" : "DS2430A"));
  }
}

Attempt best_attempt(ByteView bytes, const std::string& file) {
  const Bytes start = preamble();
  const std::size_t common = std::min(start.size(), bytes.size());
  if (std::equal(start.begin(), start.begin() + static_cast<std::ptrdiff_t>(common),
                 bytes.begin())) {
    return read_bits(bytes, start.size(), file);
  }
  if (std::ranges::max(bytes) <= 1) {
    return read_bits(bytes, 0, file);
  }
  const Container paged = bytes.size() <= ds2431_size ? Container::ds2431 : Container::ds2433;
  Attempt chip = read_chip(bytes, bytes.size() == ds2430a_size ? Container::ds2430a : paged, file);
  check_layout(chip, bytes, file);
  if (!chip.of_container.has_errors() && !chip.of_stream.has_errors()) {
    return chip;
  }
  Attempt packed = read_packed(bytes, file);
  const bool has_chip_size = bytes.size() % page <= 1 || bytes.size() == ds2430a_size;
  if (packed.is_modern()) {
    // A bare stream has no checksum, so a damaged image must not pass as one where that can be
    // told.
    if (chip.is_modern() &&
        (starts_with_sound_page(bytes) || (chip.has_assigned_id() && !packed.has_assigned_id()))) {
      return chip;
    }
    const auto rank = [](const Attempt& attempt) {
      return std::tuple(attempt.is_modern(), !attempt.of_stream.has_errors(),
                        attempt.has_assigned_id());
    };
    return rank(chip) > rank(packed) || (rank(chip) == rank(packed) && has_chip_size) ? chip
                                                                                      : packed;
  }
  // Read as a bare stream, most images pass as the legacy template, from the zeros of their serial
  // number. So it counts only where nothing speaks for a chip.
  const bool is_bare_basic_teds =
      packed.image.teds.templates.empty() && !packed.of_stream.has_errors();
  return has_chip_size || is_bare_basic_teds || !chip.image.teds.templates.empty() ? chip : packed;
}

}  // namespace

const std::vector<std::string>& container_names() {
  static const std::vector<std::string> names{"ted", "stream", "ds2430a", "ds2431", "ds2433"};
  return names;
}

Bits unpack(ByteView bytes) {
  Bits bits;
  for (const std::uint8_t byte : bytes) {
    for (unsigned i = 0; i < 8; ++i) {
      bits.push_back(((byte >> i) & 1U) != 0);
    }
  }
  return bits;
}

Image read_image(ByteView bytes, const std::string& file, Diagnostics& diagnostics) {
  if (is_all(bytes, 0) || is_all(bytes, 0xFF)) {
    diagnostics.error(
        {file, 0, 0}, "blank",
        fmt::format("the EEPROM is blank, as all {} bytes are 0x{:02X}; check the wiring, "
                    "or write a TEDS to it",
                    bytes.size(), bytes.empty() ? 0 : bytes.front()));
    return {Container::stream, {}, true};
  }
  Attempt best = best_attempt(bytes, file);
  diagnostics.add(best.of_container);
  diagnostics.add(best.of_stream);
  best.image.is_recognised = best.image.is_recognised || best.is_modern();
  return std::move(best.image);
}

Bytes write_image(const Bits& bits, Container container) {
  if (container == Container::ted) {
    Bytes bytes = preamble();
    bytes.insert(bytes.end(), bits.begin(), bits.end());
    return bytes;
  }
  Bytes stream = pack(bits);
  if (container == Container::stream) {
    if (best_attempt(stream, "").image.container != container) {
      refuse(
          "as a bare stream this TEDS could be taken for a chip's image; choose another container");
    }
    return stream;
  }
  const auto [span, checksum] = layout_of(container);
  const std::size_t paged_size = container == Container::ds2431 ? ds2431_size : ds2433_size;
  const std::size_t size = container == Container::ds2430a ? ds2430a_size : paged_size;
  const std::size_t room = size / span * (span - 1);
  if (stream.size() > room) {
    refuse("the TEDS needs {} bytes, and the chip has room for {}; choose a larger one",
           stream.size(), room);
  }
  stream.resize(room);
  for (std::size_t start = 0; start < size; start += span) {
    const auto at =
        stream.insert(stream.begin() + static_cast<std::ptrdiff_t>(start + checksum), 0);
    *at = static_cast<std::uint8_t>(0 - sum_of(ByteView(stream).subspan(start, span)));
  }
  return stream;
}

}  // namespace leafwise::teds::dot4
