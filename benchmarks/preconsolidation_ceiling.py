"""The best that any method can do on the curves of `preconsolidation.py`.

    python benchmarks/preconsolidation_ceiling.py [CASES [SEED [DRAWS]]]

This estimator knows the soil models, the ranges of their parameters and the noise, but not which
model made a curve. By Bayes' rule it gives the stress that is likeliest to be within 10 % of the
truth, so no method beats it on average. It has converged if more draws change nothing, and if it
is right as often as it expects to be.

It is also run with only the curve's own model, and with all but that. The last is no bound: it is
what trusting a list of models costs when the soil is not on it. A run takes about five minutes.
"""

import sys

import numpy as np
from cv import line, within
from preconsolidation import MODELS, NOISE, SEED, against_truth, heading, soil_models

SCATTER = np.hypot(NOISE, 0.001 / np.sqrt(12))  # with the rounding
STEPS, MOVES, KEPT = 24, 4, 50


def posterior(model, case, draws, random):
    """The log of the chance of these readings under the model, and draws of the truth.

    Sequential Monte Carlo: the noise that is allowed shrinks in steps to the real one. At each,
    the draws are picked by their fit, and then spread again by Metropolis moves.
    """

    def squares(shares):
        ratios = model(np.log10(case.stress), shares[..., None])
        return ((ratios - case.void_ratio) ** 2).sum(axis=1)

    shares = random.uniform(size=(6, draws))
    misfit, evidence, before = squares(shares), 0, 0
    for sharpness in 0.5 / np.geomspace(0.5, SCATTER, STEPS) ** 2:
        weights = np.exp((before - sharpness) * (misfit - misfit.min()))
        evidence += np.log(weights.mean()) + (before - sharpness) * misfit.min()
        picked = random.choice(draws, draws, p=weights / weights.sum())
        shares, misfit, before = shares[:, picked], misfit[picked], sharpness
        for _move in range(MOVES):
            one, other = random.integers(draws, size=(2, draws))
            moved = shares + random.uniform(0.1, 0.8, draws) * (shares[:, one] - shares[:, other])
            new = squares(moved.clip(0, 1))
            taken = sharpness * (new - misfit) < random.exponential(size=draws)
            taken &= (abs(moved - 0.5) <= 0.5).all(axis=0)
            shares, misfit = np.where(taken, moved, shares), np.where(taken, new, misfit)
    return evidence, soil_models.exact_casagrande(model, shares[:, :KEPT, None], case.stress)


def best_guess(posteriors):
    """The stress that is likeliest to be within 10 % of the truth, and that chance."""
    evidence, truths = map(np.array, zip(*posteriors, strict=True))
    weights = np.exp(evidence - evidence.max())
    guesses = np.geomspace(0.9 * truths.min(), 1.1 * truths.max(), 200)
    hits = abs(guesses[:, None, None] / truths - 1) <= 0.1
    chances = hits.mean(axis=2) @ weights / weights.sum()
    best = guesses[chances >= chances.max() - 0.001]
    return best[len(best) // 2], chances.max()


def ceilings(model, case, draws, random):
    """The guess over the truth with its own model, the others, and all; and the last's chance."""
    found = {each: posterior(each, case, draws, random) for each in MODELS}
    others = [found[each] for each in MODELS if each is not model]
    guesses, chances = np.array([*map(best_guess, ([found[model]], others, found.values()))]).T
    return *guesses / case.casagrande, chances[-1]


def main(count=50, seed=SEED, draws=300):
    random, rows = np.random.default_rng(seed), []
    heading("% within 10 %", "khak", "own model", "other models", "all models", "expected")
    for model in MODELS:
        cases = list(soil_models.curves(model, count, seed))
        found = np.array([ceilings(model, case, draws, random) for case in cases])
        ratios = np.column_stack([against_truth(cases)[:, 0], found[:, :3]])
        rows.append([*within(ratios, 0.1), 100 * found[:, 3].mean()])
        line(model.__name__, rows[-1])
    line("all", np.mean(rows, axis=0))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
