"""The daemon on 100 devices with 1,000 channels at 10 Hz, recorded: its load, and 1,000 swaps.

Its peer is a script that does the same sums with `uncertainties` and writes them with `sqlite3`,
in one process and with no devices.

Usage: /usr/bin/python3 tests/bench/daemon_bench.py [SWAPS]
"""

import math
import os
import pathlib
import random
import sqlite3
import statistics
import struct
import sys
import time

from uncertainties import ufloat

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "daemon"))
from processes import family, megabytes, processor_seconds  # noqa: E402
from served import Daemon, eventually  # noqa: E402

DEVICES, CHANNELS, RATE, SECONDS = 100, 10, 10, 20
OFFSET, GAIN, NOISE, VOLTS = 1e-3, 1e-4, 2e-4, 5


def device(number, serial):
    channels = "".join(
        f'<Channel name="c{i}" role="r{number}_{i}" unit="V" accuracy="adc">'
        f'<Source value="{VOLTS}" noise="{NOISE}"/></Channel>' for i in range(CHANNELS))
    return (f'<TEDS><Meta serial="{serial}"/><Plugin name="sim"/><Accuracy name="adc">'
            f'<Offset standard="{OFFSET}"/><Gain standard="{100 * GAIN}%"/></Accuracy>'
            f'{channels}</TEDS>')


def rig():
    names = [f"{d}_{i}" for d in range(DEVICES) for i in range(CHANNELS)]
    return '<Rig name="plant">' + "".join(
        f'<Input name="x{n}" role="r{n}" unit="V"/><Measurand name="y{n}" expression="x{n}"/>'
        for n in names) + "</Rig>"


def metric(daemon, name):
    with daemon.open("/metrics") as page:
        return float(next(x for x in page if x.startswith(b"leafwise_" + name)).split()[1])


def measure_load(daemon):
    pids = family(daemon.process.pid)
    samples = metric(daemon, b"samples_total")
    begun, before = time.monotonic(), [processor_seconds(pid) for pid in pids]
    time.sleep(SECONDS)
    cores = [(processor_seconds(pid) - then) / (time.monotonic() - begun)
             for pid, then in zip(pids, before)]
    print(f"daemon: {sum(cores):.2f} cores ({sum(cores[1:]):.2f} in {len(pids) - 1} children), "
          f"{(metric(daemon, b'samples_total') - samples) / SECONDS:.1f} samples a second, "
          f"{sum(map(megabytes, pids)):.0f} MB")


def measure_peer(folder):
    """Gives the u of its last result."""
    database = sqlite3.connect(folder / "peer.db")
    database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; CREATE TABLE "
                           "result(sample, name, raw, value, u, components)")
    converters = [(ufloat(0, OFFSET), ufloat(1, GAIN)) for _ in range(DEVICES)]
    begun = time.process_time()
    for sample in range(RATE * SECONDS):
        rows = []
        for offset, gain in converters:
            for _ in range(CHANNELS):
                raw = random.gauss(VOLTS, NOISE)
                y = ufloat(raw, NOISE) * gain + offset
                components = struct.pack("3d", *y.error_components().values())
                rows.append((sample, len(rows), raw, y.nominal_value, y.std_dev, components))
        with database:
            database.executemany("INSERT INTO result VALUES(?, ?, ?, ?, ?, ?)", rows)
    print(f"peer:   {(time.process_time() - begun) / SECONDS:.2f} cores")
    return y.std_dev


def swap(daemon, number):
    """Gives the time until it is served."""
    before, begun = daemon.json("/healthz")["configuration"], time.monotonic()
    daemon.write(f"d{number % DEVICES}.xml", device(number % DEVICES, f"swap {number}"))
    eventually(lambda: daemon.json("/healthz")["configuration"] != before, pause=0.01)
    return time.monotonic() - begun


def measure_swaps(daemon, count):
    delays = []
    for number in range(1, count + 1):
        delays.append(swap(daemon, number))
        if number % (count // 5) == 0:
            time.sleep(1)
            pids = family(daemon.process.pid)
            print(f"{number:5} swaps: {megabytes(pids[0]):.0f} MB and "
                  f"{len(os.listdir(f'/proc/{pids[0]}/fd'))} descriptors in the daemon, "
                  f"{len(pids) - 1} children with {sum(map(megabytes, pids[1:])):.0f} MB")
    print(f"a swap is served after {statistics.median(delays):.2f} s, at most {max(delays):.2f} s; "
          f"{metric(daemon, b'samples_skipped_total'):.0f} samples skipped, "
          f"{metric(daemon, b'record_dropped_samples_total'):.0f} dropped")


def main():
    daemon = Daemon()
    try:
        daemon.write("rig.xml", rig())
        daemon.write("n.ini", "[record]\nfile = r.db\nretention = 1 min\n")
        for number in range(DEVICES):
            daemon.write(f"d{number}.xml", device(number, "first"))
        daemon.start("--period", f"{1 / RATE}", "--config", daemon.folder / "n.ini")
        eventually(lambda: daemon.json("/healthz")["status"] == "ok")
        measure_load(daemon)
        size = sum(file.stat().st_size for file in daemon.folder.glob("r.db"))
        print(f"record: {size / metric(daemon, b'samples_total') / 1000:.0f} kB a sample")
        served = daemon.json("/api/v1/results/y0_0")["u"]
        measure_swaps(daemon, int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
        daemon.stop()
        assert math.isclose(measure_peer(daemon.folder), served, rel_tol=1e-3)
    finally:
        daemon.close()


if __name__ == "__main__":
    main()
