"""How closely the origin correction recovers a known CBR, and how often it moves a sound curve.

    python benchmarks/cbr.py [CURVES]

Noise is the standard deviation of a normal error in each reading. The error of a curve is the
worse of its two ratios, and includes the noise of the readings at which they are read. The
last table has a seed that the correction was not developed on, and ends with such forms too.
"""

import runpy
import sys
from itertools import cycle, islice
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from khak.curves.penetration import Tangent, load_at

curves = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "tests/cbr_curves.py")))
NOISES = {
    "none": (0, 0),
    "0.5 % of each load": (0.005, 0),
    "1 % of each load": (0.01, 0),
    "2 % of each load": (0.02, 0),
    "0.2 % of the greatest": (0, 0.002),
    "0.5 % of the greatest": (0, 0.005),
}
HELD_OUT_SEED = 60493


def recovery(errors):
    return f"{(errors <= 3).mean():.1%} ({np.median(errors):.1f}, {errors.max():.1f})"


def developed_on(count):
    print("Within 3 % (median and greatest error, %), and curves without a toe that were moved")
    print("| spacing | noise | toe and straight part | S-shaped | moved |\n" + "| --- " * 5 + "|")
    for spacing in curves.SPACINGS:
        for name, noise in NOISES.items():
            toes = curves.errors(curves.with_toe, curves.TOES, spacing, count, *noise)
            esses = curves.errors(curves.s_shaped, curves.ESSES, spacing, count, *noise)
            moved = f"{curves.false_toes(spacing, count, *noise)} of {count}"
            print(f"| {spacing} | {name} | {recovery(toes)} | {recovery(esses)} | {moved} |")


def true_curves(rng, esses):
    """Many curves' forms, loads at ASTM's readings, true loads, shifts and prior chances."""
    families = (curves.with_toe, curves.TOES, 6000), (curves.s_shaped, esses, 500)
    known = [
        (shape, *make(rng, shape, "ASTM")[1:], 1 / (each * len(shapes)))
        for make, shapes, each in families
        for shape in shapes
        for _curve in range(each)
    ]
    return map(np.array, zip(*known, strict=True))


def chances(load, loads, prior, noise):
    """How likely each true curve is to have given the readings, and its scale if it did."""
    weight = 1 / (noise * load + 1e-4 * load.max()) ** 2
    squares, products = loads**2 @ weight, loads @ (load * weight)
    fit = products**2 / squares  # the squared errors are a constant less this
    likely = prior * np.exp((fit - fit.max()) / 2)
    return likely / likely.sum(), products / squares


def knowing_the_forms(count):
    """A bound: the mean of many true curves, each weighted by how likely it makes the readings."""
    rng = np.random.default_rng(1)
    _forms, loads, truths, _shifts, prior = true_curves(rng, curves.ESSES)
    print("\nASTM, 1 % of each load, knowing the forms and the noise:")
    for make, shapes in (curves.with_toe, curves.TOES), (curves.s_shaped, curves.ESSES):
        errors = []
        for shape in islice(cycle(shapes), count):
            _x, clean, truth, _shift = make(rng, shape, "ASTM")
            chance, scale = chances(curves.noisy(rng, clean, 0.01)[1:], loads[:, 1:], prior, 0.01)
            errors.append(100 * abs((chance * scale) @ truths / truth - 1).max())
        print(make.__name__, recovery(np.array(errors)))


def knowing_the_other_forms(count):
    """The origin from the true curves of every other form; the ratios from the readings."""
    rng, esses = np.random.default_rng(1), curves.ESSES | curves.OTHER_ESSES | curves.HELD_OUT_ESSES
    forms, loads, _truths, shifts, prior = true_curves(rng, esses)
    near, noise = slice(1, 7), 0.02  # the best of 6, 8 or 11 readings, and of 1, 2 or 4 %
    print("\nASTM, 1 % of each load, knowing every form but the one that made the curve:")
    for shape in esses:
        errors, known = [], (loads[:, near][forms != shape], prior[forms != shape])
        for _curve in range(count // 4):
            x, clean, truth, _shift = curves.s_shaped(rng, shape, "ASTM")
            load = curves.noisy(rng, clean, 0.01)
            shift = chances(load[near], *known, noise)[0] @ shifts[forms != shape]
            read = [load_at(x, load, shift + at, Tangent(shift, 1, 0)) for at in (2.54, 5.08)]
            errors.append(100 * abs(read / truth - 1).max())
        print(shape, recovery(np.array(errors)))


def held_out(count):
    print("\n1 % of each load, on a new seed, with the mean error of the first ratio (%)")
    print("| spacing | forms | within 3 % | mean error |\n" + "| --- " * 4 + "|")
    groups = {
        "toe and straight part": (curves.with_toe, curves.TOES),
        "faint toe": (curves.with_faint_toe, curves.TOES),
        "S-shaped": (curves.s_shaped, curves.ESSES),
        "other S-shaped": (curves.s_shaped, curves.OTHER_ESSES),
        **{f"held out: {shape}": (curves.s_shaped, [shape]) for shape in curves.HELD_OUT_ESSES},
    }
    for spacing in curves.SPACINGS:
        for name, group in groups.items():
            found = curves.signed_errors(*group, spacing, count, 0.01, seed=HELD_OUT_SEED)
            within = recovery(abs(found).max(axis=1))
            print(f"| {spacing} | {name} | {within} | {found[:, 0].mean():+.2f} |")
    print(f"\nNo toe, moved of {count} at 1 %, 2 % and 0.5 % of the greatest:")
    for spacing in curves.SPACINGS:
        for name, bends in (("other", curves.OTHER_BENDS), ("held out", curves.HELD_OUT_BENDS)):
            moved = (
                curves.false_toes(spacing, count, *noise, HELD_OUT_SEED, bends)
                for noise in ((0.01, 0), (0.02, 0), (0, 0.005))
            )
            print(f"{spacing}, {name}:", *moved)


if __name__ == "__main__":
    for table in (developed_on, knowing_the_forms, knowing_the_other_forms, held_out):
        table(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
