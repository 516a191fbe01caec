"""Synthetic load-penetration curves whose true origin and loads are known."""

from itertools import cycle, islice

import numpy as np
from scipy.special import ndtr

from khak.curves.penetration import load_at, toe_tangent

ASTM = 25.4 * np.array([0, 0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.3, 0.4, 0.5])
BS = np.arange(31) * 0.25
SPACINGS = {"ASTM": (ASTM, (2.54, 5.08)), "BS": (BS, (2.5, 5.0))}

# How a soil's curve bends over once its straight part ends; each starts at a slope of 1.
BENDS = {
    "hyperbola": lambda run, scale: run / (1 + run / scale),
    "exponential": lambda run, scale: scale * (1 - np.exp(-run / scale)),
    "tanh": lambda run, scale: scale * np.tanh(run / scale),
    "straight": lambda run, scale: run,
}


def _power(exponent):
    return lambda x, shift: (
        (reach := shift * exponent / (exponent - 1)),
        (reach - shift) * (x / reach) ** exponent,
    )


# Each gives where the toe joins the straight part, and the load up to there.
TOES = {
    "gap": lambda x, shift: (shift, 0 * x),
    "parabola": _power(2),
    "cubic": _power(3),
    "soft layer": lambda x, shift: (shift / 0.7, 0.3 * x),
    "cosine": lambda x, shift: (
        (reach := shift / (1 - 2 / np.pi)),
        2 * reach / np.pi * (1 - np.cos(np.pi * x / reach / 2)),
    ),
}


def with_toe(rng, toe, spacing, shifts=(0.2, 1.2)):
    """Penetrations, clean loads, true loads at the two corrected penetrations, and the shift."""
    x, standard = SPACINGS[spacing]
    shift, straight, scale = rng.uniform(*shifts), rng.uniform(1.3, 2.5), rng.uniform(2, 8)
    bend = list(BENDS.values())[rng.integers(len(BENDS))]

    def load(at):
        reach, start = TOES[toe](at, shift)
        end = reach + straight
        beyond = end - shift + bend(np.maximum(at - end, 0), scale)
        return np.where(at < reach, start, np.where(at < end, at - shift, beyond))

    return x, load(x), load(shift + np.array(standard)), shift


def with_faint_toe(rng, toe, spacing):
    """As `with_toe`, with a toe that the noise may hide."""
    return with_toe(rng, toe, spacing, shifts=(0.02, 0.2))


# Curves with no straight part at all, whose steepest tangent touches at one point.
ESSES = {
    "hill": lambda x, size: x**2 / (x**2 + (1.6 * size) ** 2),
    "weibull": lambda x, size: 1 - np.exp(-((x / (2 * size)) ** 1.6)),
    "logistic": lambda x, size: np.tanh((x - size) / (1.5 * size)) + np.tanh(1 / 1.5),
}


def _bedding_in(x, size):
    """A hyperbolic soil under a loose layer that closes up as the load grows."""
    load = np.linspace(0, 0.95, 4000)
    return np.interp(
        x, 2 * size * load / (1 - load) + 0.4 * size * (1 - np.exp(-load / 0.06)), load
    )


OTHER_ESSES = {
    "gompertz": lambda x, size: np.exp(-3 * np.exp(-x / (0.8 * size))) - np.exp(-3),
    "gamma": lambda x, size: 1 - (1 + x / size) * np.exp(-x / size),
    "arctangent": lambda x, size: np.arctan((x - 0.9 * size) / size) + np.arctan(0.9),
    "hardening": lambda x, size: (1 + (x / (0.6 * size)) ** 2) ** 0.3 - 1,
    "softening": lambda x, size: x**1.7 * np.exp(-x / (1.5 * size)),
    "bedding in": _bedding_in,
}
OTHER_BENDS = {
    "power": lambda run, scale: scale / 2.4 * ((1 + 4 * run / scale) ** 0.6 - 1),
    "logarithm": lambda run, scale: scale * np.log1p(run / scale),
    "two lines": lambda run, scale: np.minimum(run, 0.3 * run + 0.2 * scale),
    "peak": lambda run, scale: run * np.exp(-run / scale),
}

# The correction was not developed on these. Keep it so: they measure it on forms new to it.
HELD_OUT_ESSES = {
    "lognormal": lambda x, size: ndtr(np.log(np.maximum(x, 1e-9) / (2 * size)) / 0.9),
    "algebraic": lambda x, size: (u := x / (1.5 * size) - 0.6) / np.hypot(1, u) + 0.6 / 1.36**0.5,
    "two stiffnesses": lambda x, size: np.log1p(x / size) * (1 - 0.8 * np.exp(-x / (0.6 * size))),
}
HELD_OUT_BENDS = {
    "inverse sinh": lambda run, scale: scale / 2 * np.arcsinh(2 * run / scale),
    "yielding": lambda run, scale: 0.2 * run + 0.8 * run / (1 + (2 * run / scale) ** 3) ** (1 / 3),
}


def s_shaped(rng, shape, spacing):
    """As `with_toe`. The truth is the standard's construction on the exact curve."""
    x, standard = SPACINGS[spacing]
    form = (ESSES | OTHER_ESSES | HELD_OUT_ESSES)[shape]
    size, fine = rng.uniform(1.5, 2.5), np.linspace(0, 8, 4001)
    exact = form(fine, size)
    slopes = np.gradient(exact, fine)
    steepest = slopes.argmax()
    shift = fine[steepest] - exact[steepest] / slopes[steepest]
    return x, form(x, size), form(shift + np.array(standard), size), shift


def without_toe(rng, bend, spacing):
    x, _standard = SPACINGS[spacing]
    straight, scale = rng.choice([0, rng.uniform(0, 4)]), rng.uniform(2, 12)
    form = (BENDS | OTHER_BENDS | HELD_OUT_BENDS)[bend]
    return x, np.minimum(x, straight) + form(np.maximum(x - straight, 0), scale)


def noisy(rng, load, share, even=0.0):
    """With normal errors: `share` of each load, and `even` of the greatest."""
    errors = rng.normal(0, share, len(load)) * load + rng.normal(0, even, len(load)) * load.max()
    return np.append(load[0], (load + errors)[1:])


def signed_errors(make, shapes, spacing, count, share, even=0.0, seed=2026):
    """For each of many curves, its two ratios' errors, in percent of the truth."""
    rng, found = np.random.default_rng(seed), []
    for shape in islice(cycle(shapes), count):
        x, clean, truth, _shift = make(rng, shape, spacing)
        load = noisy(rng, clean, share, even)
        tangent = toe_tangent(x, load)
        shift = tangent.shift if tangent else 0
        read = [load_at(x, load, shift + at, tangent) or 0 for at in SPACINGS[spacing][1]]
        found.append(100 * (read / truth - 1))
    return np.array(found)


def errors(*curves, **noise):
    """As `signed_errors`: the size of the worse of each curve's two."""
    return abs(signed_errors(*curves, **noise)).max(axis=1)


def false_toes(spacing, count, share, even=0.0, seed=2026, bends=BENDS):
    """How many of so many curves without a toe have their origin moved."""
    rng = np.random.default_rng(seed)
    curves = (without_toe(rng, bend, spacing) for bend in islice(cycle(bends), count))
    return sum(toe_tangent(x, noisy(rng, y, share, even)) is not None for x, y in curves)
