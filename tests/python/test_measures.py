"""Each measure of variability against NeuroKit2 or SciPy, on the same intervals and with the settings of the docs."""

import unittest

import neurokit2 as nk
import numpy as np
import tactus
from scipy import interpolate, signal
from support import DATA, needs_data

EDGES_HZ = {"vlf": (0.0033, 0.04), "lf": (0.04, 0.15), "hf": (0.15, 0.4)}
LISTS = "rr-elite-hrv.txt", "rr-polar.hrm", "rr-kubios.txt"


def intervals_of(name):
    return np.round(tactus.beats(DATA / "files/formats" / name)["rr_ms"][1:], 6)


def measured(rr_ms, **settings):
    return {
        name: column[0] for name, column in tactus.hrv(tactus.from_intervals(rr_ms), correct="none", **settings).items()
    }


def evenly(rr_ms):
    times_s = np.cumsum(rr_ms) / 1000
    grid_s = np.arange(times_s[0], times_s[-1], 0.25)
    return times_s, grid_s, interpolate.CubicSpline(times_s, rr_ms, bc_type="natural")(grid_s)


def bands_of(hz, density, prefix=""):
    values = {}
    for band, (low, high) in EDGES_HZ.items():
        inside = (hz > low - 1e-9) & (hz < high - 1e-9)
        grid = np.r_[low, hz[inside], high]
        values[f"{band}_ms2"] = np.trapezoid(np.interp(grid, hz, density), grid)
        values[f"{band}_peak_hz"] = hz[inside][np.argmax(density[inside])]
    lf, hf = values["lf_ms2"], values["hf_ms2"]
    values |= {"lf_hf": lf / hf, "lf_nu": 100 * lf / (lf + hf), "hf_nu": 100 * hf / (lf + hf)}
    return {prefix + name: value for name, value in values.items()}


@needs_data
class Measures(unittest.TestCase):
    def assert_within_a_percent(self, ours, theirs):
        for name, value in theirs.items():
            np.testing.assert_allclose(ours[name], value, rtol=0.01, err_msg=name)

    def test_time_domain(self):
        names = {
            "mean_nn_ms": "MeanNN",
            "sdnn_ms": "SDNN",
            "rmssd_ms": "RMSSD",
            "pnn50_percent": "pNN50",
            "triangular_index": "HTI",
            "sdann_ms": "SDANN5",
        }
        for rr_ms in map(intervals_of, LISTS):
            theirs = nk.hrv_time({"RRI": rr_ms})
            self.assert_within_a_percent(
                measured(rr_ms), {ours: theirs["HRV_" + name][0] for ours, name in names.items()}
            )

    def test_nonlinear(self):
        for rr_ms in map(intervals_of, LISTS):
            anchors = np.flatnonzero((np.diff(rr_ms) > 0) & (np.diff(rr_ms) <= 0.05 * rr_ms[:-1])) + 1
            anchors = anchors[(anchors >= 2) & (anchors < len(rr_ms) - 1)]
            theirs = {
                "sd1_ms": np.std(np.diff(rr_ms) / np.sqrt(2), ddof=1),
                "sd2_ms": np.std((rr_ms[1:] + rr_ms[:-1]) / np.sqrt(2), ddof=1),
                "sample_entropy": nk.entropy_sample(rr_ms, 1, 2, 0.2 * np.std(rr_ms, ddof=1))[0],
                "dfa_alpha1": nk.fractal_dfa(rr_ms, scale=np.arange(4, 17), overlap=False)[0],
                "dfa_alpha2": nk.fractal_dfa(rr_ms, scale=np.arange(16, 65), overlap=False)[0],
                "deceleration_capacity_ms": np.mean(
                    rr_ms[anchors] + rr_ms[anchors + 1] - rr_ms[anchors - 1] - rr_ms[anchors - 2]
                )
                / 4,
            }
            self.assert_within_a_percent(measured(rr_ms), theirs)

    def test_welch(self):
        for rr_ms in map(intervals_of, LISTS):
            series = evenly(rr_ms)[2]
            length = min(len(series), 1200)
            steps = int(np.ceil((len(series) - length) / 600))
            overlap = length - (len(series) - length) // steps if steps else 0
            self.assert_within_a_percent(
                measured(rr_ms), bands_of(*signal.welch(series, 4, "hann", length, overlap, 1200))
            )

    def test_lomb_scargle(self):
        for rr_ms in map(intervals_of, LISTS):
            rr_ms = rr_ms[np.cumsum(rr_ms) < 299_000]
            hz = np.arange(1, 601) / 1200
            power = signal.lombscargle(np.cumsum(rr_ms) / 1000, rr_ms - rr_ms.mean(), 2 * np.pi * hz)
            self.assert_within_a_percent(measured(rr_ms), bands_of(hz, 2 * power * rr_ms.mean() / 1000, "lomb_"))

    def test_detrending(self):
        rr_ms = intervals_of("rr-kubios.txt")
        times_s, grid_s, series = evenly(rr_ms)
        trend = series - nk.signal_detrend(series, method="tarvainen2002", regularization=500)
        level = rr_ms - np.interp(times_s, grid_s, trend)
        self.assert_within_a_percent(
            measured(rr_ms, detrend=True), {"sdnn_ms": np.std(level, ddof=1), "mean_nn_ms": rr_ms.mean()}
        )
