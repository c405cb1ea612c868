"""What a running process costs, from /proc."""

import pathlib


def family(pid):
    tasks = pathlib.Path(f"/proc/{pid}/task").glob("*/children")
    return [pid] + [int(child) for task in tasks for child in task.read_text().split()]


def processor_seconds(pid):
    """Of all its threads, from the scheduler's own count."""
    tasks = pathlib.Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9


def megabytes(pid):
    fields = pathlib.Path(f"/proc/{pid}/smaps_rollup").read_text().split()
    return int(fields[fields.index("Pss:") + 1]) / 1000
