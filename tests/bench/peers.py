"""The same work by NumPy and `uncertainties`."""

import math

import numpy as np
from uncertainties import ufloat

ROOT3 = math.sqrt(3)


def hall_rows(count):
    """As in evaluator_bench.cpp."""
    i = np.arange(count)
    return 0.5 + 20 * (i * ((1 + math.sqrt(5)) / 2) % 1), 15 + 50 * (i * math.sqrt(2) % 1)


def hall_by_uncertainties(volts, celsius):
    """Gives the sums of P and of u."""
    r0 = ufloat(100, 1e-3)
    total = total_u = 0
    for v, t in zip(volts.tolist(), celsius.tolist()):
        limit = 40e-6 * v + 7e-6 if v <= 1 else 35e-6 * v + 50e-6 if v <= 10 else 45e-6 * v + 6e-4
        rise = 1 + 3.93e-3 * (ufloat(t, (0.15 + 0.002 * t) / ROOT3) - 20)
        p = 1000 * ufloat(v, limit / ROOT3) ** 2 / (r0 * rise)
        total += p.nominal_value
        total_u += p.std_dev
    return total, total_u


def hall_file_to_file(log, output):
    t, v, celsius = np.loadtxt(log, delimiter=",", skiprows=1, unpack=True)
    limit = np.select([v <= 1, v <= 10], [40e-6 * v + 7e-6, 35e-6 * v + 50e-6], 45e-6 * v + 6e-4)
    rise = 1 + 3.93e-3 * (celsius - 20)
    p = 10 * v * v / rise
    u = p * np.sqrt(((2 * limit / v) ** 2 + (3.93e-3 * (0.15 + 0.002 * celsius) / rise) ** 2) / 3
                    + 1e-10)
    np.savetxt(output, np.column_stack([t, p, u]), fmt="%.17g", delimiter=",", header="time,P,P.u")


def mass_calibration(trials=1_000_000):
    """JCGM 101, 9.3. Gives u, and the lengths of the symmetric and the shortest 95 % interval."""
    random = np.random.default_rng(1)
    mass = random.normal(100000, 0.05, trials)
    mass += random.normal(1.234, 0.02, trials)
    factor = 1 / random.uniform(7000, 9000, trials) - 1 / random.uniform(7950, 8050, trials)
    factor *= random.uniform(-0.1, 0.1, trials)
    factor += 1
    mass *= factor
    mass -= 100000
    u = mass.std(ddof=1)
    tail = trials // 20
    mass.partition([tail, trials - tail - 1])
    lengths = np.sort(mass[-tail:]) - np.sort(mass[:tail])
    return u, lengths[(tail - 1) // 2], lengths.min()


def mean_of_leaves(count):
    return (sum(ufloat(i, 1) for i in range(count)) / count).std_dev


def channels(count):
    """Each reads 5 V through a converter that ten share. Gives the u of the last."""
    converters = [(ufloat(0, 1e-3), ufloat(1, 1e-4)) for _ in range(count // 10)]
    return [(ufloat(5, 2e-4) * gain + offset).std_dev
            for offset, gain in converters for _ in range(10)][-1]
