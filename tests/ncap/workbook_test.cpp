// openpyxl is the peer: it writes the workbooks that are read here, and reads those that are
// written.

#include "common/text/file.hpp"
#include "common/text/json.hpp"
#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

/// The script has the modules, and works in the folder.
std::string in_python(const Folder& folder, const std::string& script) {
  const Output output = execute(
      {"/usr/bin/python3", "-c",
       "import datetime, json, openpyxl, os, sys, zipfile\nos.chdir(sys.argv[1])\n" + script,
       folder.path()});
  EXPECT_EQ(output.status, 0) << output.err;
  return output.out;
}

constexpr const char* a_workbook = R"py(
book = openpyxl.Workbook()
book.epoch = epoch
book.active.title = "About"
book.active.append(["Operator", "Ann"])
sheet = book.create_sheet("Run 1")
sheet.append(["Bench 7"])
sheet.append([])
sheet.append(["Time", "U (mV)", "RH (%)"])
for i, u in enumerate([1.234, None, -5e-3]):
    sheet.append([datetime.datetime(2026, 3, 17, 10, 0, i, 250000 * i), u, 0.45])
    sheet.cell(sheet.max_row, 3).number_format = "0%"
sheet.append(["Total", 1.229, 1.35])
book.save("log.xlsx")
)py";

void write_workbook(const Folder& folder, const std::string& year = "1900") {
  in_python(folder, "epoch = openpyxl.utils.datetime.CALENDAR_" +
                        std::string(year == "1900" ? "WINDOWS_" : "MAC_") + year + a_workbook);
}

TEST(Workbook, IsALogWithItsDatesAndPercentages) {
  for (const char* year : {"1900", "1904"}) {
    const Folder folder;
    write_workbook(folder, year);
    ASSERT_EQ(run_ncap({"init", folder / "rig", "--log", folder / "log.xlsx"}).status, 0);
    const Output output = run_ncap({"batch", folder / "rig", folder / "log.xlsx"});
    const auto rows = rows_of(output.out);
    ASSERT_EQ(rows.size(), 3U) << output.err;
    EXPECT_EQ(rows[0].at("U"), "1.234");
    EXPECT_EQ(rows[1].at("U.status"), "missing");
    EXPECT_EQ(rows[2].at("time"), "2026-03-17 10:00:02.500");
    EXPECT_EQ(rows[2].at("RH"), "45");
    EXPECT_TRUE(has(output.err, {"log.xlsx:5", "log.xlsx:7", "Total"}));
    EXPECT_EQ(measure_folder(folder / "rig").at("U").value, 1.234);
  }
}

TEST(Workbook, ThatIsDamagedHugeOrUnclearIsRefused) {
  const Folder folder;
  write_workbook(folder);
  in_python(folder, R"(
def copy(name, change):
    with zipfile.ZipFile("log.xlsx") as old, zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(part, old.read(part)))
copy("cut.xlsx", lambda part, data: data[:data.find(b"</row>") + 30] if "sheet2" in part else data)
copy("huge.xlsx", lambda part, data: data + b" " * (65 << 20) if "styles" in part else data)
copy("far.xlsx", lambda part, data: data.replace(b'r="B4"', b'r="ZZZZ4"'))
book = openpyxl.load_workbook("log.xlsx")
book.copy_worksheet(book["Run 1"]).title = "Run 2"
book.save("two.xlsx")
)");
  folder.write("half.xlsx", text::read_bytes(folder / "log.xlsx").substr(0, 2000));
  folder.write("old.xls", "\xD0\xCF\x11\xE0 and so on");
  for (const auto& [file, words] : std::vector<std::pair<std::string, Strings>>{
           {"cut.xlsx", {"damaged", "ends too soon"}},
           {"half.xlsx", {"damaged", "save it again"}},
           {"far.xlsx", {"damaged", "ZZZZ4"}},
           {"huge.xlsx", {"limit of 64 MiB"}},
           {"old.xls", {"save it as a plain .xlsx"}},
           {"two.xlsx", {R"("Run 1" and "Run 2")", "--sheet"}}}) {
    const Output output = run_ncap({"inspect", folder / file});
    EXPECT_EQ(output.status, 1);
    EXPECT_TRUE(has(output.err, words));
  }
  EXPECT_TRUE(has(run_ncap({"inspect", folder / "two.xlsx", "--sheet", "3"}).out, {"\"Run 2\""}));
  EXPECT_TRUE(
      has(run_ncap({"inspect", folder / "two.xlsx", "--sheet", "x"}).err, {R"(no sheet "x")"}));
}

TEST(Workbook, OfResultsHasNumbersDatesAndTextThatStaysText) {
  const Folder folder;
  const Files files =
      volts(sim(channel(R"(value="0")", R"(<Accuracy><Offset standard="0.1"/></Accuracy>)")));
  const BatchOutput output =
      batch(files,
            "time;v (V);=note;id\n2026-03-17 10:00:00;1,5;=1+1;007\n2026-03-17 10:00:01;;\"a, "
            "\"\"b\"\"\";8\n",
            {"--keep-columns", "-o", folder / "out.xlsx"});
  ASSERT_EQ(output.status, 0) << output.err;
  const auto cells = text::Json::parse(in_python(folder, R"(
rows = list(openpyxl.load_workbook("out.xlsx").active.rows)
assert all(cell.data_type != "f" for row in rows for cell in row)
print(json.dumps([[cell.value for cell in row] for row in rows], default=lambda time: time.isoformat()))
)"));
  EXPECT_EQ(cells, text::Json::parse(R"x([
      ["time", "log.time", "v (V)", "=note", "id", "y", "y.u", "y.status", "y.warnings"],
      ["2026-03-17T10:00:00", "2026-03-17T10:00:00", 1.5, "=1+1", "007", 1.5, 0.1, "good", null],
      ["2026-03-17T10:00:01", "2026-03-17T10:00:01", null, "a, \"b\"", 8, null, null, "missing", null]])x"));
}

}  // namespace
}  // namespace leafwise::test
