"""Times `tactus.beats(waves=False)` beside SleepECG on one core: python_speed.py RECORD. Install both first."""

import os
import sys
import timeit

import sleepecg
import tactus

ROUNDS = 9

os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
record = tactus.read(sys.argv[1])
signal, rate_hz = record.signal(0), record.channels[0].rate_hz
calls = (lambda: tactus.beats(signal, rate_hz, waves=False), lambda: sleepecg.detect_heartbeats(signal, rate_hz))

# By turns, so that a slow spell of the machine falls on both.
rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(ROUNDS)]
ours_s, theirs_s = map(min, zip(*rounds, strict=True))
print(f"Tactus {1000 * ours_s:.1f} ms, SleepECG {1000 * theirs_s:.1f} ms: {theirs_s / ours_s:.1f} times")
