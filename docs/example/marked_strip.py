"""Plots the first seconds of a record with each beat's waves: python marked_strip.py RECORD OUT.png"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import tactus

SECONDS = 5

record = tactus.read(sys.argv[1])
lead = record.channels[0]
signal = record.signal(0, to_s=SECONDS)
times_s = np.arange(len(signal)) / lead.rate_hz
beats = tactus.beats(record, lead=0)

figure, axes = plt.subplots(figsize=(12, 3.5), layout="constrained")
axes.plot(times_s, signal, color="black", linewidth=0.9)
for wave in "pqrstu":
    peaks_s = beats[wave][beats[wave] < SECONDS]
    axes.plot(peaks_s, np.interp(peaks_s, times_s, signal), "o", markersize=5, label=wave.upper())
axes.set(xlabel="s", ylabel=f"{lead.name}, {lead.unit}")
figure.legend(loc="outside right center")
figure.savefig(sys.argv[2])
