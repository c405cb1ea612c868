"""20 daemons send 5,000 results a second through Mosquitto to one that adds them all up.

Each reading is one more than the last, so the combining host's record shows any that is lost. Its
peer is mosquitto_sub, which only receives the same messages.

Usage: /usr/bin/python3 tests/bench/plant_bench.py [SECONDS]   after scripts/test
"""

import contextlib
import math
import pathlib
import socket
import sqlite3
import subprocess
import sys
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "daemon"))
from processes import family, processor_seconds  # noqa: E402
from served import SOURCE, Daemon, eventually  # noqa: E402

HOSTS, RESULTS, RATE, COMBINING_RATE = 20, 50, 5, 12.5
OWN, SHARED = 0.01, 0.001


def rig(name, inputs, results):
    return (f'<Rig name="{name}">'
            + "".join(f'<Input name="{x}" role="{x}" unit="V"/>' for x in inputs)
            + "".join(f'<Measurand name="{y}" expression="{x}"/>' for y, x in results) + "</Rig>")


def write_host(daemon, number, samples):
    counts = " ".join(map(str, range(samples)))
    inputs = [f"x{i}" for i in range(RESULTS)]
    daemon.write("rig.xml", rig(f"h{number}", inputs, [(f"y{x}", x) for x in inputs]))
    daemon.write("d.xml", '<TEDS><Plugin name="sim"/>' + "".join(
        f'<Channel name="{x}" role="{x}" unit="V"><Source values="{counts}"/><Accuracy>'
        f'<Offset standard="{OWN}"/><Offset name="ref" label="ref" standard="{SHARED}"/>'
        "</Accuracy></Channel>" for x in inputs) + "</TEDS>")


def write_combiner(daemon, broker):
    inputs = [f"x{h}_{i}" for h in range(HOSTS) for i in range(RESULTS)]
    daemon.write("rig.xml", rig("all", inputs, [("total", " + ".join(inputs))]))
    for h in range(HOSTS):
        daemon.write(f"h{h}.xml", f'<TEDS><Plugin name="remote" broker="{broker}"/>' + "".join(
            f'<Channel name="yx{i}" role="x{h}_{i}" unit="V"/>' for i in range(RESULTS))
            + "</TEDS>")


def start(stack, *command, **streams):
    process = stack.enter_context(subprocess.Popen(command, **streams))
    stack.callback(process.terminate)
    return process


def start_broker(stack, folder):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    (folder / "conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\n"
                                 "max_queued_messages 100000\nlog_dest none\nuser root\n")
    broker = start(stack, SOURCE / ".cache/mosquitto", "-c", folder / "conf")
    time.sleep(1)
    return broker, port


def cores_over(seconds, groups):
    def spent():
        return [sum(processor_seconds(pid) for one in group for pid in family(one.pid))
                for group in groups.values()]
    before = spent()
    time.sleep(seconds)
    return ", ".join(f"{name} {(now - then) / seconds:.2f}"
                     for name, now, then in zip(groups, spent(), before))


def count_results(record, begun, ended):
    """Those that were used in that time, and those that are missing between them."""
    with contextlib.closing(sqlite3.connect(record)) as database:
        return database.execute(
            "SELECT sum(seen), sum(span - seen) FROM (SELECT count(DISTINCT value) AS seen, "
            "max(value) - min(value) + 1 AS span FROM reading WHERE time BETWEEN ? AND ? "
            "GROUP BY name)", (begun * 1e6, ended * 1e6)).fetchone()


def main():
    seconds = int(sys.argv[1]) if len(sys.argv) > 1 else 60
    with contextlib.ExitStack() as stack:
        combiner, *hosts = [stack.enter_context(contextlib.closing(Daemon()))
                            for _ in range(HOSTS + 1)]
        broker, port = start_broker(stack, combiner.folder)
        url = f"mqtt://127.0.0.1:{port}"
        for number, host in enumerate(hosts):
            write_host(host, number, RATE * (seconds + 120))
            host.start("--period", str(1 / RATE), "--mqtt", url)
        write_combiner(combiner, url)
        combiner.start("--period", str(1 / COMBINING_RATE), "--record", combiner.folder / "r.db")
        eventually(lambda: combiner.json("/api/v1/results/total")["status"] == "good", pause=0.5)
        peer = start(stack, "mosquitto_sub", "-h", "127.0.0.1", "-p", port, "-q", "1",
                     "-t", "leafwise/+/results/+", stdout=subprocess.DEVNULL)
        time.sleep(2)
        begun = time.time()
        print("cores:", cores_over(seconds, {
            f"{HOSTS} hosts": [host.process for host in hosts], "broker": [broker],
            "combining host": [combiner.process], "peer": [peer]}))
        ended = time.time()
        count = HOSTS * RESULTS
        assert math.isclose(combiner.json("/api/v1/results/total")["u"],
                            math.hypot(OWN * math.sqrt(count), SHARED * count), rel_tol=1e-12)
        time.sleep(1)
        combiner.stop()
        used, lost = count_results(combiner.folder / "r.db", begun, ended)
        print(f"{used / (ended - begun):.0f} results a second were combined, and {lost:.0f} lost")


if __name__ == "__main__":
    main()
