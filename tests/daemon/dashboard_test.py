"""The dashboard in Chromium. With SCREENSHOTS set to a folder, it leaves pictures there."""

import os
import re
import resource
import shutil
import unittest

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys

from served import Daemon, eventually

# The lowest contrast of any text against what lies behind it, by WCAG 2.
LOWEST_CONTRAST = """
const luminance = (colour) => colour.match(/[\\d.]+/g).slice(0, 3).map((x) => x / 255)
  .map((x) => x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4)
  .reduce((sum, x, i) => sum + x * [0.2126, 0.7152, 0.0722][i], 0) + 0.05;
const behind = (node) => getComputedStyle(node).backgroundColor.startsWith("rgba")
  ? behind(node.parentElement) : getComputedStyle(node).backgroundColor;
return Math.min(...[...document.querySelectorAll("main *, header *")]
  .filter((node) => node.offsetParent && [...node.childNodes].some((x) => x.data?.trim()))
  .map((node) => luminance(getComputedStyle(node).color) / luminance(behind(node)))
  .map((ratio) => Math.max(ratio, 1 / ratio)));
"""

# The height in pixels of the band, at that part of the chart's width.
BAND_HEIGHT = """
const canvas = document.querySelector("#trend canvas");
const column = canvas.getContext("2d")
  .getImageData(canvas.width * arguments[0], 0, 1, canvas.height).data;
return column.filter((x, i) => i % 4 === 2 && x > column[i - 2] + 80).length;
"""


class Dashboard(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ["--headless", "--disable-gpu", "--disable-quic", "--disable-dev-shm-usage",
                     "--disable-background-networking", "--disable-component-update",
                     "--disable-sync", "--no-first-run", "--no-proxy-server", "--hide-scrollbars",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)
        cls.addClassCleanup(cls.browser.quit)

    def setUp(self):
        self.daemon = Daemon("live")
        self.addCleanup(self.daemon.close)
        self.addCleanup(self.browser.get, "about:blank")
        self.emulate(1280, "light")

    def visit(self, *flags, user=""):
        self.daemon.start("--period", "100ms", *flags)
        self.browser.get_log("browser")
        self.browser.get(self.daemon.address.replace("//", "//" + user))
        self.await_text("#devices", "dmm")
        self.await_text("#tree", "R0")

    def emulate(self, width, scheme):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 860, "deviceScaleFactor": 1, "mobile": width < 500})
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def text(self, selector):
        return self.browser.execute_script(
            "const node = document.querySelector(arguments[0]);"
            "return node && node.offsetParent ? node.innerText : ''", selector).replace("\xa0", " ")

    def await_text(self, selector, words):
        eventually(lambda: words in self.text(selector))

    def await_samples(self, count):
        for _ in range(count):
            shown = self.daemon.json("/api/v1/results")["time"]
            eventually(lambda: self.daemon.json("/api/v1/results")["time"] != shown)

    def press(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def screenshot(self, name):
        if "SCREENSHOTS" in os.environ:
            self.browser.save_screenshot(f"{os.environ['SCREENSHOTS']}/{name}.png")

    def test_follows_an_exchange_of_meters(self):
        self.visit()
        self.assertRegex(self.text(".result"), r"good\s+✓ pass\s+24\d\.\d\d ± 0\.1\d mW")
        self.assertIn("dmm/v@10/total", self.text("#budget"))
        self.assertIn("due 2031-09-14", self.text("#devices"))
        self.await_samples(150 if "SCREENSHOTS" in os.environ else 10)
        (self.daemon.folder / "dmm.xml").unlink()
        self.await_text("#changes", "dmm/v → handheld/dcv")
        self.await_text("#tree", "SIM-0003")
        self.assertRegex(self.text("#budget"), r"^handheld/dcv/total\s+0\.5\d\d\s+9\d\.\d %")
        self.await_samples(90 if "SCREENSHOTS" in os.environ else 10)
        before, after = (self.browser.execute_script(BAND_HEIGHT, x) for x in (0.12, 0.97))
        self.assertGreater(before, 3)
        self.assertGreater(after, 3 * before)
        self.screenshot("dashboard")
        self.browser.refresh()
        self.await_text("#changes", "dmm/v → handheld/dcv")
        self.assertEqual([x for x in self.browser.get_log("browser") if x["level"] == "SEVERE"], [])

    def test_rounds_the_value_to_two_digits_of_its_uncertainty(self):
        self.visit()
        for value, expanded, wanted in [
                (245.1849, 0.216, "245.18 ± 0.22 V"), (-0.004, 0.0996, "0.00 ± 0.10 V"),
                (-7243, 256, "−7240 ± 260 V"), (1.2341e-9, 2.5e-11, "(1.234 ± 0.025)e-9 V"),
                (7.2431e7, 25600, "(7.2431 ± 0.0026)e7 V"), (0.1, 0, "0.1 V")]:
            shown = self.browser.execute_script(
                "return import('./dashboard/figures.js').then((m) => m.plusMinus(arguments[0]))",
                {"value": value, "expanded": expanded, "unit": "V"})
            self.assertEqual(shown.replace("\xa0", " "), wanted)

    def test_the_trend_ends_in_the_present_after_the_clock_was_ahead(self):
        self.visit()
        years = self.browser.execute_script("""
            return import('./dashboard/trend.js').then(({ Trend }) => {
              const trend = new Trend();
              for (const time of ["2026-01-01", "2030-01-01", "2027-01-01"]) {
                trend.add([{ time, unit: "V" }], time);
              }
              return trend.points.map((point) => point.time.slice(0, 4));
            })""")
        self.assertEqual(years, ["2026", "2027"])

    def test_works_by_keyboard(self):
        self.visit()
        self.press(Keys.TAB, Keys.TAB, Keys.ENTER)
        self.await_text("#budget-title", "rise")
        self.await_text("#tree", "T - first(T)")
        shown = self.text("#time")
        eventually(lambda: self.text("#time") != shown)
        self.press(Keys.TAB, Keys.TAB, Keys.HOME)
        self.assertRegex(self.text("#readout"), r"0\.000 ± 0\.08\d K, good")
        self.press(Keys.TAB, Keys.ENTER)
        eventually(lambda: "load.temperature" not in self.text("#tree"))

    def test_names_stay_text_and_trouble_is_legible_on_a_phone_and_in_the_dark(self):
        markup = "<img src=x onerror=alert(1)>" + "long" * 20
        escaped = markup.replace("<", "&lt;")
        sheet = self.daemon.folder / "scanner.xml"
        sheet.write_text(sheet.read_text().replace('name="scanner"', f'name="{escaped}"')
                         .replace("2031-03-02", "2026-03-03"))
        self.daemon.write("broken.xml", f'<TEDS><Channel name="v" unit="{escaped}"/></TEDS>')
        self.visit()
        for part in ["#devices", "#budget", "#warnings", "#diagnostics", "#tree"]:
            self.await_text(part, markup[:28])
        self.assertIn("expired", self.text("#devices"))
        self.assertEqual(self.browser.find_elements("css selector", "main img"), [])
        for width, scheme in [(360, "dark"), (360, "light"), (1280, "dark")]:
            self.emulate(width, scheme)
            eventually(lambda: self.browser.execute_script(
                "return document.documentElement.scrollWidth") <= width)
            self.assertGreaterEqual(self.browser.execute_script(LOWEST_CONTRAST), 4.5)
            page = self.browser.find_element("tag name", "body")
            red = int(re.findall(r"\d+", page.value_of_css_property("background-color"))[0])
            self.assertEqual(red < 128, scheme == "dark")
            self.screenshot(f"{scheme}-{width}")

    def test_tells_of_a_full_disk_and_of_a_lost_daemon(self):
        self.daemon.write("n.ini", "[http]\ntoken = 0123456789abcdef\n[record]\nfile = r.db\n")
        flags = ["--config", self.daemon.folder / "n.ini"]
        self.visit(*flags, user="me:0123456789abcdef@")
        resource.prlimit(self.daemon.process.pid, resource.RLIMIT_FSIZE, (16384, 16384))
        self.await_text("#diagnostics", "the disk is full")
        self.await_text("#health", "failing")
        self.daemon.stop(status=1)
        self.await_text("#offline", "The figures below are old")
        self.daemon.start(*flags, listen=self.daemon.address.split("/")[-1])
        eventually(lambda: self.text("#offline") == self.text("#diagnostics") == "")


if __name__ == "__main__":
    unittest.main()
