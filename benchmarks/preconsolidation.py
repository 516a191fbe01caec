"""khak's preconsolidation stress against Casagrande's construction done exactly.

    python benchmarks/preconsolidation.py [CASES [SEED]]

`tests/soil_models.py` makes the curves, and the construction on each smooth one.
`preconsolidation_ceiling.py` gives the best that any method could do on them.
"""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import soil_models
from cv import line, tried, within

from khak.curves.compression import compression_curve
from khak.curves.preconsolidation import casagrande, pacheco_silva, work
from khak.methods.consolidation.shared.compression_checks import OPEN_RANGE

MODELS = (*soil_models.DEVELOPED_ON, *soil_models.HELD_OUT)
NOISE, SEED = 0.001, 7186
CLOSER = 12.5 * 2 ** (np.arange(17) / 2)


def preconsolidation(stress, void_ratio, initial):
    """khak's preconsolidation stress by Casagrande, Pacheco Silva and work."""
    curve = compression_curve(stress, void_ratio)
    ways = (casagrande, lambda curve: pacheco_silva(curve, initial), work)
    return np.array([tried(lambda curve, way=way: way(curve).stress, curve) for way in ways])


def against_truth(cases):
    """Casagrande's stress and both ends of its range, over the truth."""

    def found(case):
        construction = casagrande(compression_curve(case.stress, case.void_ratio))
        return np.array([construction.stress, construction.low, construction.high])

    return np.array([tried(found, case) * np.ones(3) / case.casagrande for case in cases])


def heading(title, *names):
    print(f"\n{title:<34}" + "".join(f"{name:>14}" for name in names))


def _report_casagrande(count, seed):
    names = ("within 10 %", "within 20 %", "median", "in range", "loads x1.41", "noise x3")
    heading("Casagrande, % of curves", *names)
    every = []
    for model in MODELS:
        ratios, low, high = (found := against_truth(soil_models.curves(model, count, seed))).T
        closer = against_truth(soil_models.curves(model, count // 2, seed, CLOSER))
        noisy = against_truth(soil_models.curves(model, count // 2, seed, noise=3 * NOISE))
        shares = [within(ratios, 0.1), within(ratios, 0.2), 100 * np.nanmedian(ratios)]
        shares.append(100 * np.mean((low <= 1) & (high >= 1)))
        line(model.__name__, [*shares, within(closer[:, 0], 0.1), within(noisy[:, 0], 0.1)])
        every += [found, noisy]
    ratios, low, high = np.vstack(every).T
    flagged = ~(high <= OPEN_RANGE * low)
    heading("both noises", "% of curves", "within 10 %", "within 20 %")
    for name, some in (("flagged", flagged), ("not flagged", ~flagged)):
        line(name, [100 * some.mean(), within(ratios[some], 0.1), within(ratios[some], 0.2)])


def _report_steadiness(count, seed):
    heading("on the parabola", "Casagrande", "Pacheco Silva", "work")
    truth, rounded, thinned = [], [], []
    for stress, ratios, initial, knee, *_indices in soil_models.rounded_curves(count, seed):
        whole = preconsolidation(stress, ratios, initial)
        truth.append(whole / knee)
        rounded.append(preconsolidation(stress, ratios.round(2), initial) / whole)
        thinned += [
            preconsolidation(np.delete(stress, n), np.delete(ratios, n), initial) / whole
            for n in range(9)
        ]
    line("median over the lines' crossing", np.nanmedian(truth, axis=0), 2)
    line("within 20 % of it, %", within(np.array(truth), 0.2))
    line("e to 0.01: moves under 10 %, %", within(np.array(rounded), 0.1))
    line("one left out: moves under 10 %, %", within(np.array(thinned), 0.1))


def _report_speed():
    heading("ms a curve")
    for model in (soil_models.two_lines, soil_models.liu_carter):
        cases, start = list(soil_models.curves(model, 100)), time.process_time()
        against_truth(cases)
        line(model.__name__, [10 * (time.process_time() - start)])


if __name__ == "__main__":
    cases = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    seed = int(sys.argv[2]) if len(sys.argv) > 2 else SEED
    _report_casagrande(cases, seed)
    _report_steadiness(cases, seed)
    _report_speed()
