"""Times `tactus.beats(waves=False)` beside SleepECG: python_speed.py RECORD. Install both first."""

import os
import sys
import timeit

import sleepecg
import tactus

ROUNDS = 25

record = tactus.read(sys.argv[1])
signal, rate_hz = record.signal(0), record.channels[0].rate_hz
calls = (lambda: tactus.beats(signal, rate_hz, waves=False), lambda: sleepecg.detect_heartbeats(signal, rate_hz))

for cores in (os.sched_getaffinity(0), {max(os.sched_getaffinity(0))}):
    os.sched_setaffinity(0, cores)
    # By turns, so that a slow spell of the machine falls on both.
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(ROUNDS)]
    ours_ms, theirs_ms = (1000 * min(times) for times in zip(*rounds, strict=True))
    print(f"Cores {len(cores)}: Tactus {ours_ms:.1f} ms, SleepECG {theirs_ms:.1f} ms: {theirs_ms / ours_ms:.1f} times")
