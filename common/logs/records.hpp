#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace leafwise::logs {

struct Record {
  int line = 0;
  std::vector<std::string> cells;
};

/// Splits delimited text into records, with quotes as in RFC 4180.
class RecordReader {
 public:
  RecordReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// The next record, with its cells trimmed. False at the end.
  bool next(Record& record);

 private:
  std::string cell();

  std::string_view rest_;
  char separator_;
  int line_ = 1;
};

}  // namespace leafwise::logs
