"""Runs the commands in the README and the docs, a page at a time in a folder of its own.

A block of XML that starts with its path in a comment is written there. A plain block after a
command has lines that the command must print. Usage: manual_test.py SOURCE BUILD
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE, BUILD = map(Path, sys.argv[1:3])
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]

# These build or test the project, need root, or run until they are stopped. The other tests in this
# folder and in tests/daemon do as they do.
NOT_RUN = re.compile(r"scripts/|\.ci/|build/tests/|cmake --install|cpack |sudo |journalctl "
                     r"|ncap serve |leafwise-tim ")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


class Manual(unittest.TestCase):
    def follow(self, page, folder):
        path = f"{BUILD / 'bin'}:{os.environ['PATH']}"
        printed, count = None, 0
        for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
            if language == "xml" and (name := re.match(r"<!-- (\S+\.xml) -->", block)):
                (folder / name[1]).write_text(block)
            elif not language and printed is not None:
                for line in block.splitlines():
                    self.assertIn(line, printed.splitlines())
            printed = None
            for command in block.replace("\\\n", "").splitlines() if language == "sh" else []:
                if not NOT_RUN.match(command):
                    done = subprocess.run(["bash", "-c", command], cwd=folder, text=True,
                                          env=os.environ | {"PATH": path}, capture_output=True)
                    self.assertEqual(done.returncode, 0, f"{command}\n{done.stderr}")
                    printed, count = done.stdout, count + 1
        return count

    def test_commands(self):
        count = 0
        for page in PAGES:
            with self.subTest(page.name), tempfile.TemporaryDirectory() as folder:
                shutil.copytree(SOURCE / "examples", Path(folder, "examples"))
                Path(folder, "build").symlink_to(BUILD)
                count += self.follow(page, Path(folder))
        self.assertGreater(count, 10)

    def test_links(self):
        for page in PAGES:
            links = re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text())
            for file, anchor in links:
                with self.subTest(f"{page.name}: {file}#{anchor}"):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors(target))

    def test_each_command_has_an_example(self):
        waiting = [["ncap"], ["teds"]]
        for words in waiting:
            usage = subprocess.check_output([BUILD / "bin" / words[0], *words[1:], "--help"],
                                            text=True)
            commands = re.findall(r"^  (\w+) ", usage.partition("Subcommands:")[2], re.M)
            waiting += [[*words, command] for command in commands]
            self.assertTrue(commands or f"Example: {' '.join(words)}" in usage, words)
        self.assertGreater(len(waiting), 15)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
