"""Holds openapi.json to the daemon: the same routes, and no answer that it does not describe."""

import json
import unittest
import urllib.parse

import jsonschema

from served import SOURCE, Daemon, eventually

SPEC = json.loads((SOURCE / "ncap/daemon/http/openapi.json").read_text())


def resolved(node):
    """With its references written out, and closed to keys that it does not list."""
    if isinstance(node, list):
        return [resolved(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _, _, group, name = node["$ref"].split("/")
        return resolved(SPEC["components"][group][name])
    closed = {"additionalProperties": False} if "properties" in node else {}
    return {key: resolved(value) for key, value in node.items()} | closed


class OpenApi(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon("live")
        self.addCleanup(self.daemon.close)
        self.daemon.start("--period", "20ms", "--record", self.daemon.folder / "r.db")
        eventually(lambda: self.daemon.json("/api/v1/history?result=P")["results"])

    def check(self, path, **given):
        operation = resolved(SPEC["paths"][path]["get"])
        query = {}
        for parameter in operation.get("parameters", []):
            value = given.pop(parameter["name"], parameter.get("example"))
            if parameter["in"] == "path":
                path = path.replace("{%s}" % parameter["name"], value)
            elif value is not None:
                query[parameter["name"]] = value
        self.assertEqual(given, {})
        with self.daemon.open(f"{path}?{urllib.parse.urlencode(query, doseq=True)}") as response:
            described = operation["responses"].get(str(response.status))
            content = (described or operation["responses"]["default"])["content"]
            kind = response.headers.get_content_type()
            self.assertIn(kind, content, path)
            if kind == "application/json":
                jsonschema.validate(json.load(response), content[kind]["schema"])
            elif kind == "text/event-stream":
                event = next(line for line in response if line.startswith(b"data:"))
                sample = resolved(SPEC["components"]["schemas"]["Sample"])
                jsonschema.validate(json.loads(event[5:]), sample)
            return response.status

    def test_has_the_routes_of_the_daemon(self):
        self.assertCountEqual(self.daemon.json("/nowhere")["routes"], SPEC["paths"])
        self.assertEqual(self.daemon.json("/api/v1/openapi.json"), SPEC)

    def test_describes_every_answer(self):
        for path in SPEC["paths"]:
            self.assertEqual(self.check(path), 200, path)
        self.assertEqual(self.check("/api/v1/history", at="2200-01-01T00:00:00Z"), 200)
        self.assertEqual(self.check("/api/v1/results/{name}", name="nothing"), 404)
        self.assertEqual(self.check("/1451/TransducerAccess/ReadData", timId=9), 404)

    def test_describes_the_answers_of_a_rig_in_trouble(self):
        (self.daemon.folder / "scanner.xml").unlink()
        self.daemon.write("broken.xml", "<TEDS>")
        self.daemon.write("unread.xml", '<TEDS><Channel name="t" role="room.temperature" '
                          'unit="degC"/><Channel name="spare" role="z"/></TEDS>')
        latest = "/api/v1/history?at=2200-01-01"
        eventually(lambda: "nothing reads" in str(self.daemon.json(latest)))
        for path in SPEC["paths"]:
            self.assertEqual(self.check(path), 200, path)
        self.assertEqual(self.check("/api/v1/history", at="2200-01-01T00:00:00Z", result=None), 200)


if __name__ == "__main__":
    unittest.main()
