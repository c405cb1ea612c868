#include <algorithm>
#include <utility>

#include "teds/dot0/binary.hpp"

namespace leafwise::teds::dot0 {
namespace {

using framing::checksum_size;
using framing::length_size;
using framing::starts_with_header;

constexpr unsigned sample_type = 18;
constexpr unsigned sig_bits_type = 42;
constexpr unsigned sub_sum_type = 12;

/// With a class, version and tuple length that one could have, to tell it from a 1451.4 stream.
bool starts_with_sound_header(ByteView bytes) {
  if (!starts_with_header(bytes) || bytes.size() < 2U + bytes[1]) {
    return false;
  }
  const ByteView last = bytes.first(2U + bytes[1]).last(3);
  return last[0] >= 1 && last[1] <= 2 && last[2] >= 1 && last[2] <= 4;
}

/// Reads the tuples of one data block, as one class with one width of lengths.
class TupleReader {
 public:
  /// `header` is the value of the header, which lies among them.
  TupleReader(ByteView file, ByteView block, ByteView header, Teds teds)
      : file_(file), teds_(std::move(teds)), header_(header.data() - 2) {
    teds_.tuples = read_run(block, class_of(teds_.code).specs, nullptr);
  }

  [[nodiscard]] const Teds& teds() const { return teds_; }
  [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }
  [[nodiscard]] bool is_whole() const { return is_whole_; }
  /// Of types that the class does not know, or that do not fit.
  [[nodiscard]] std::size_t strangers() const { return strangers_; }

 private:
  [[nodiscard]] Place place_of(ByteView bytes) const {
    return {teds_.place.file, 0, static_cast<std::size_t>(bytes.data() - file_.data())};
  }

  static ByteView after(ByteView run, ByteView value) {
    return run.subspan(static_cast<std::size_t>(value.data() - run.data()) + value.size());
  }

  std::vector<Tuple> read_run(ByteView run, const std::vector<Spec>& specs, const Spec* parent) {
    std::vector<Tuple> tuples;
    while (!run.empty()) {
      if (run.data() == header_) {
        run = run.subspan(2U + run[1]);
        continue;
      }
      const Spec* spec = spec_for(run[0], specs, parent);
      const auto value = framing::first_value(run, teds_.tuple_length);
      if (teds_.code == name_class && tuples.size() == 1 && spec == nullptr && !value) {
        diagnostics_.warning(
            place_of(run), "dialect",
            "the name follows Format without a type and a length; it is read as TCName");
        tuples.push_back(
            {5, find_spec(specs, "TCName"), {run.begin(), run.end()}, {}, place_of(run)});
        break;
      }
      if (!value) {
        report_overrun(run, spec, parent, tuples);
        break;
      }
      add(make_tuple(run, spec, *value), tuples);
      const bool ends_directory =
          parent == nullptr && class_of(teds_.code).is_text && run[0] == sub_sum_type;
      run = after(run, *value);
      if (ends_directory) {
        teds_.trailer.assign(run.begin(), run.end());
        break;
      }
    }
    return tuples;
  }

  /// The dialects' numbers too.
  const Spec* spec_for(unsigned type, const std::vector<Spec>& specs, const Spec* parent) {
    if (parent != nullptr && parent->name == "Sample" && type == 48) {
      is_annex_o_ = true;
      return find_spec(specs, sig_bits_type);
    }
    if (parent != nullptr && parent->name == "Sampling" && type == 49 &&
        std::exchange(is_annex_o_, false)) {
      return find_spec(specs, "SampMode");
    }
    is_annex_o_ = is_annex_o_ && type != 48;
    return teds_.code == name_class && type == 10 ? find_spec(specs, "Format")
                                                  : find_spec(specs, type);
  }

  Tuple make_tuple(ByteView run, const Spec* spec, ByteView value) {
    Tuple tuple{spec != nullptr ? spec->type : run[0],
                spec,
                {value.begin(), value.end()},
                {},
                place_of(run)};
    if (spec == nullptr) {
      strangers_ += run[0] < first_manufacturer_type ? 1 : 0;
    } else if (spec->type != run[0]) {
      diagnostics_.warning(
          tuple.place, "dialect",
          fmt::format(
              "{} has the type {}, as in some copies of the standard; it is read as type {}",
              spec->name, run[0], spec->type));
    }
    if (spec != nullptr && spec->data == Data::group) {
      tuple.children = read_run(value, spec->children, spec);
    } else if (spec != nullptr &&
               (!fits(*spec, value) ||
                (spec->data == Data::units && !decode_units(value, teds_.tuple_length)))) {
      ++strangers_;
      tuple.spec = nullptr;
      diagnostics_.error(
          tuple.place, "bad-value",
          fmt::format("{} cannot be read from these {} octets; check how the TEDS was written",
                      spec->name, value.size()));
    }
    return tuple;
  }

  void add(Tuple tuple, std::vector<Tuple>& tuples) {
    const bool follows_sample = teds_.code == channel_class && !tuples.empty() &&
                                tuples.back().type == sample_type && tuples.back().spec != nullptr;
    const Spec* sig_bits =
        follows_sample ? find_spec(tuples.back().spec->children, sig_bits_type) : nullptr;
    if (sig_bits != nullptr && tuple.type == sig_bits_type && fits(*sig_bits, tuple.value)) {
      diagnostics_.warning(
          tuple.place, "dialect",
          "Sample is declared too short, and SigBits lies after it; it is read as part of Sample");
      tuple.spec = sig_bits;
      --strangers_;
      tuples.back().children.push_back(std::move(tuple));
    } else {
      tuples.push_back(std::move(tuple));
    }
  }

  void report_overrun(ByteView run, const Spec* spec, const Spec* parent,
                      std::vector<Tuple>& tuples) {
    is_whole_ = false;
    const std::size_t head = std::min<std::size_t>(1U + teds_.tuple_length, run.size());
    const std::string name = spec != nullptr ? spec->name : fmt::format("type {}", run[0]);
    const std::string end = parent != nullptr ? parent->name : "the TEDS";
    diagnostics_.error(
        place_of(run), "overrun",
        head <= teds_.tuple_length
            ? fmt::format("{} is cut off by the end of {}; check the lengths, or copy it again",
                          name, end)
            : fmt::format("{} declares {} octets, but only {} are left in {}; check the lengths, "
                          "or copy it again",
                          name, big_endian(run.subspan(1, head - 1)), run.size() - head, end));
    if (spec != nullptr && spec->data == Data::text) {
      tuples.push_back({spec->type,
                        spec,
                        {run.begin() + static_cast<std::ptrdiff_t>(head), run.end()},
                        {},
                        place_of(run)});
    }
  }

  ByteView file_;
  Teds teds_;
  const std::uint8_t* header_;
  Diagnostics diagnostics_;
  bool is_whole_ = true;
  std::size_t strangers_ = 0;
  /// SigBits came as type 48, and then SampMode comes as 49.
  bool is_annex_o_ = false;
};

class Reader {
 public:
  Reader(ByteView file, std::string name, Diagnostics& diagnostics)
      : file_(file), name_(std::move(name)), diagnostics_(diagnostics) {}

  std::vector<Teds> read() {
    if (starts_with_header(file_)) {
      read_block(file_, 0);
      return std::move(all_);
    }
    // Memory beyond the last frame is blank.
    const auto is_blank = [&](std::size_t start) {
      const ByteView rest = file_.subspan(start);
      return start > 0 && std::ranges::all_of(rest, [&](std::uint8_t byte) {
               return byte == rest[0] && (byte == 0 || byte == 0xFF);
             });
    };
    for (std::size_t start = 0; start < file_.size() && !is_blank(start);) {
      start = read_frame(start);
    }
    return std::move(all_);
  }

 private:
  [[nodiscard]] Place at(std::size_t offset) const { return {name_, 0, offset}; }

  /// Gives where the next starts.
  std::size_t read_frame(std::size_t start) {
    const ByteView rest = file_.subspan(start);
    const std::uint64_t length = big_endian(rest.first(std::min(length_size, rest.size())));
    if (rest.size() < length_size + checksum_size || length < checksum_size) {
      diagnostics_.error(
          at(start), "truncated",
          fmt::format("these {} octets are no whole TEDS, or its length is wrong; copy it again",
                      rest.size()));
      return file_.size();
    }
    const bool is_cut = length > rest.size() - length_size;
    const ByteView frame = is_cut ? rest : rest.first(length_size + length);
    const ByteView summed = frame.first(frame.size() - checksum_size);
    if (is_cut) {
      diagnostics_.error(at(start), "truncated",
                         fmt::format("the length says {} octets, but only {} follow; the TEDS is "
                                     "truncated, or its length is wrong",
                                     length, rest.size() - length_size));
    }
    const std::size_t before = all_.size();
    const bool is_whole = read_block(summed.subspan(length_size), start, is_cut);
    const auto stored = static_cast<std::uint16_t>(big_endian(frame.last(checksum_size)));
    const auto computed = framing::checksum_of(summed);
    if (all_.size() > before && (is_whole || !is_cut)) {
      all_.back().checksum = stored;
    }
    if (stored != computed && (is_whole || !is_cut)) {
      diagnostics_.error(at(start + summed.size()), "checksum",
                         fmt::format("the checksum is 0x{:04X}, but the octets give 0x{:04X}; copy "
                                     "the TEDS again, or write it anew",
                                     stored, computed));
    }
    return start + frame.size();
  }

  /// The header's value, wherever among the tuples it lies.
  static std::optional<ByteView> find_header(ByteView block) {
    for (; block.size() >= 2 && block.size() >= 2U + block[1];
         block = block.subspan(2U + block[1])) {
      if (starts_with_header(block)) {
        return block.subspan(2, block[1]);
      }
    }
    return std::nullopt;
  }

  /// A header that contradicts its tuples is reported, and the tuples are read as what they are.
  void try_other_headers(TupleReader& best, ByteView block, ByteView header, const Place& place) {
    Teds other = best.teds();
    other.tuple_length = 1;
    if (const TupleReader narrow(file_, block, header, other);
        !best.is_whole() && narrow.is_whole()) {
      diagnostics_.error(
          place, "bad-header",
          fmt::format("the header gives a TupleLength of {}, but the tuples have 1; correct it",
                      best.teds().tuple_length));
      best = narrow;
    }
    other = best.teds();
    for (const unsigned code : {meta_class, channel_class}) {
      other.code = code;
      const TupleReader as(file_, block, header, other);
      if (best.diagnostics().has_errors() && best.strangers() > 1 && as.strangers() == 0 &&
          as.is_whole()) {
        diagnostics_.error(
            place, "bad-header",
            fmt::format(
                "the header says class {}, but the tuples are those of a {}, class {}; correct it",
                best.teds().code, class_of(code).title, code));
        best = as;
      }
    }
  }

  /// Whether its tuples end where it does.
  bool read_block(ByteView block, std::size_t start, bool is_cut = false) {
    const auto header = find_header(block);
    const std::size_t offset =
        static_cast<std::size_t>(header.value_or(block).data() - file_.data()) - (header ? 2 : 0);
    if (!header || header->back() < 1 || header->back() > 4) {
      if (!is_cut) {
        diagnostics_.error(at(offset), "bad-header",
                           "there is no sound header (type 3), so the tuples cannot be read; check "
                           "how the TEDS was written");
      }
      return false;
    }
    if (header->data() != block.data() + 2) {
      diagnostics_.error(at(offset), "bad-header",
                         "the header (type 3) is not the first tuple; move it to the front");
    }
    const bool is_2024 = header->size() == 5;
    const ByteView last = header->last(3);
    TupleReader best(
        file_, block, *header,
        {at(start), last[0], is_2024 ? Edition::of_2024 : Edition::of_2007, header->front(),
         is_2024 ? (*header)[1] : std::uint8_t{0xFF}, last[1], last[2]});
    if (!is_cut) {
      try_other_headers(best, block, *header, at(offset));
      diagnostics_.add(best.diagnostics());
    }
    all_.push_back(best.teds());
    return best.is_whole();
  }

  ByteView file_;
  std::string name_;
  Diagnostics& diagnostics_;
  std::vector<Teds> all_;
};

}  // namespace

bool looks_like_teds(ByteView bytes) {
  if (bytes.size() < length_size + 2) {
    return !bytes.empty() && bytes[0] == 0;
  }
  const std::uint64_t length = big_endian(bytes.first(length_size));
  const ByteView block = bytes.subspan(length_size);
  return length == block.size() || starts_with_sound_header(bytes) ||
         starts_with_sound_header(block) ||
         (length >= 8 && length < 0x1000 && starts_with_header(block));
}

std::vector<Teds> read_binary(ByteView bytes, const std::string& file, Diagnostics& diagnostics) {
  return Reader(bytes, file, diagnostics).read();
}

}  // namespace leafwise::teds::dot0
