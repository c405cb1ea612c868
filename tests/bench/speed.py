"""Measures Leafwise beside its peers, checks that their numbers agree, and prints the ratios.

Each time is the best of several. Usage: scripts/bench
"""

import json
import math
import pathlib
import subprocess
import tempfile
import time

import numpy as np

import peers

SOURCE = pathlib.Path(__file__).resolve().parents[2]
NCAP = SOURCE / "build/bin/ncap"


def best_of(count, work):
    """Gives the least time, and what the work gave."""
    times = []
    for _ in range(count):
        begun = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - begun)
    return min(times), result


def run_ncap(*words):
    """Gives its output, and its peak memory in MB."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", NCAP, *words], capture_output=True,
                          check=True)
    return done.stdout, int(done.stderr.split()[-1]) / 1000


def in_process():
    """The best run of each benchmark in evaluator_bench.cpp, by its name."""
    output = subprocess.check_output([
        SOURCE / "build/tests/leafwise_bench", "--benchmark_format=json",
        "--benchmark_filter=hand|blocks|report|monte", "--benchmark_repetitions=5",
        "--benchmark_min_time=0.1"], stderr=subprocess.DEVNULL)
    runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
    return {run["name"]: run for run in sorted(runs, key=lambda run: -run["real_time"])}


def shown(seconds):
    factor, unit = next(pair for pair in [(1, "s"), (1e3, "ms"), (1e6, "µs"), (1e9, "ns")]
                        if seconds * pair[0] >= 1 or pair[1] == "ns")
    return f"{seconds * factor:.3g} {unit}"


def report(work, ours, peer, ratio, target="", is_met=None):
    verdict = "" if is_met is None else " (met)" if is_met else " (MISSED)"
    print(f"| {work} | {ours} | {peer} | {ratio} | {target}{verdict} |", flush=True)


def faster(work, ours, peer, name, least=None):
    report(work, shown(ours), f"{shown(peer)}, {name}", f"{peer / ours:,.1f} × as fast",
           f"{least:,} ×" if least else "", peer / ours >= least if least else None)


def assert_same(ours, theirs, tolerance=1e-11):
    assert all(math.isclose(a, b, rel_tol=tolerance) for a, b in zip(ours, theirs)), (ours, theirs)


def hall(runs):
    def per_row(name, sums):
        assert_same((runs[name]["value"], runs[name]["u"]), sums)
        return runs[name]["real_time"] / 1e9 / int(name.split("/")[1])

    for rows, words in (1_000_000, "10⁶ rows"), (8192, "8,192 rows, in the cache"):
        sums = runs[f"by_hand/{rows}"]["value"], runs[f"by_hand/{rows}"]["u"]
        ours, hand = per_row(f"in_blocks/{rows}/0", sums), per_row(f"by_hand/{rows}", sums)
        report(f"Hall's example, value and u of a row among {words}", shown(ours),
               f"{shown(hand)}, by hand", f"{ours / hand:.1f} × the time", "4 ×", ours <= 4 * hand)
    seconds, sums = best_of(5, lambda: peers.hall_by_uncertainties(*peers.hall_rows(8192)))
    peer = seconds / 8192
    faster("the same", per_row("in_blocks/8192/0", sums), peer, "`uncertainties`", 2000)
    alone = per_row("in_blocks/8192/1", sums)
    report("the same, one sample at a time", shown(alone), f"{shown(peer)}, `uncertainties`",
           f"{peer / alone:.0f} × as fast", "0.4 µs and 100 ×", alone < min(4e-7, peer / 100))
    faster("the same with all that the daemon reports", per_row("with_whole_report/8192", sums),
           peer, "`uncertainties`")


def monte_carlo(runs):
    peer, figures = best_of(10, peers.mass_calibration)
    for threads, words, least in (1, "one thread", 3), (2, "two", 5):
        run = runs[f"monte_carlo/{threads}"]
        assert_same((run["u"], run["symmetric"], run["shortest"]), figures, 0.005)
        faster(f"Monte Carlo, 10⁶ trials of JCGM 101's 9.3, on {words}", run["real_time"] / 1e9,
               peer, "NumPy", least)


def batch(folder):
    log, output = folder / "log.csv", folder / "out.csv"
    np.savetxt(log, np.column_stack([np.arange(1e6), *peers.hall_rows(1_000_000)]),
               fmt="%d,%.6f,%.3f", header="time,load.voltage,load.temperature", comments="")
    command = "batch", SOURCE / "examples/hall", log, "-o", output
    ours, (_, megabytes) = best_of(7, lambda: run_ncap(*command))
    peer, _ = best_of(3, lambda: peers.hall_file_to_file(log, folder / "peer.csv"))
    np.testing.assert_allclose(np.loadtxt(output, delimiter=",", skiprows=1, usecols=(0, 1, 2)),
                               np.loadtxt(folder / "peer.csv", delimiter=","), rtol=1e-12)
    faster("`ncap batch`, 10⁶ rows, file to file", ours, peer, "NumPy", 8)
    header, rows = log.read_bytes().split(b"\n", 1)
    log.write_bytes(header + b"\n" + 10 * rows)
    most = run_ncap(*command)[1]
    report("its memory at 10⁶ and 10⁷ rows", f"{megabytes:.0f} and {most:.0f} MB", "", "", "64 MB",
           max(megabytes, most) < 64)


def write_leaves(folder, count):
    (folder / "rig.xml").write_text(
        "<Rig name='n'>"
        + "".join(f'<Quantity name="x{i}" value="{i}" standard="1"/>\n' for i in range(count))
        + f'<Measurand name="y" expression="({" + ".join(f"x{i}" for i in range(count))})'
        + f' / {count}"/></Rig>')


def write_channels(folder, count):
    (folder / "rig.xml").write_text("<Rig name='n'>" + "".join(
        f'<Input name="x{i}" role="r{i}" unit="V"/><Measurand name="y{i}" expression="x{i}"/>\n'
        for i in range(count)) + "</Rig>")
    for first in range(0, count, 10):
        (folder / f"d{first}.xml").write_text(
            '<TEDS><Plugin name="sim"/><Accuracy name="adc"><Offset standard="1e-3"/>'
            '<Gain standard="0.01%"/><Noise standard="2e-4"/></Accuracy>' + "".join(
                f'<Channel name="c{i}" role="r{i}" unit="V" accuracy="adc"><Source value="5"/>'
                "</Channel>" for i in range(first, first + 10)) + "</TEDS>")


def scaling(folder, work, counts, write, peer):
    times, sizes, peer_times = [], [], []
    for count in counts:
        write(folder, count)
        seconds, (output, megabytes) = best_of(3, lambda: run_ncap("run", folder, "--json"))
        peer_seconds, u = best_of(1, lambda: peer(count))
        assert_same([json.loads(output)["results"][-1]["u"]], [u])
        times.append(seconds)
        sizes.append(megabytes)
        peer_times.append(peer_seconds)
    steps = [max(b / a for a, b in zip(one, one[1:])) for one in (times, sizes)]
    report(work, f"{', '.join(map(shown, times))}; {sizes[-1]:.0f} MB",
           f"{shown(peer_times[-1])}, `uncertainties` without files",
           "a step takes {:.1f} × the time and {:.1f} × the memory".format(*steps), "13 ×",
           max(steps) <= 13)


def main():
    print("| Work | Leafwise | Peer | Ratio | Target |\n|---|---|---|---|---|")
    runs = in_process()
    hall(runs)
    monte_carlo(runs)
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        batch(folder)
        scaling(folder, "`ncap run`, 10³, 10⁴ and 10⁵ leaves", (1000, 10_000, 100_000),
                write_leaves, peers.mean_of_leaves)
        scaling(folder, "`ncap run`, 10², 10³ and 10⁴ channels with a result each",
                (100, 1000, 10_000), write_channels, peers.channels)


if __name__ == "__main__":
    main()
