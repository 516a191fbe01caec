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
    """Many curves' forms, loads at ASTM's readings, true ratios' loads and prior chances."""
    families = (curves.with_toe, curves.TOES, 6000), (curves.s_shaped, esses, 500)
    known = [
        (shape, *make(rng, shape, "ASTM")[1:], 1 / (each * len(shapes)))
        for make, shapes, each in families
        for shape in shapes
        for _curve in range(each)
    ]
    forms, loads, truths, prior = map(np.array, zip(*known, strict=True))
    return forms, loads[:, 1:], truths, prior


def likeliest(rng, make, shapes, count, loads, truths, prior):
    """The errors of the mean of true curves, each weighted by how likely it makes the readings."""
    errors, squared = [], loads**2
    for shape in islice(cycle(shapes), count):
        _x, clean, truth = make(rng, shape, "ASTM")
        load = curves.noisy(rng, clean, 0.01)[1:]
        weight = 1 / (0.01 * load + 1e-4 * load.max()) ** 2
        squares, products = squared @ weight, loads @ (load * weight)
        fit = products**2 / squares  # the squared errors are a constant less this
        likely = prior * np.exp((fit - fit.max()) / 2)
        found = (likely * products / squares) @ truths / likely.sum()
        errors.append(100 * abs(found / truth - 1).max())
    return np.array(errors)


def knowing_the_forms(count):
    rng = np.random.default_rng(1)
    _forms, *known = true_curves(rng, curves.ESSES)
    print("\nASTM, 1 % of each load, knowing the forms and the noise:")
    for make, shapes in (curves.with_toe, curves.TOES), (curves.s_shaped, curves.ESSES):
        print(make.__name__, recovery(likeliest(rng, make, shapes, count, *known)))


def knowing_the_other_forms(count):
    rng, esses = np.random.default_rng(1), curves.ESSES | curves.OTHER_ESSES | curves.HELD_OUT_ESSES
    forms, *known = true_curves(rng, esses)
    print("\nThe same, knowing every form but the one that made the curve:")
    for shape in esses:
        others = (column[forms != shape] for column in known)
        print(shape, recovery(likeliest(rng, curves.s_shaped, [shape], count // 2, *others)))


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
