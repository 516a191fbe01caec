"""Compression curves of known form, and Casagrande's construction done exactly on them.

Nothing here is of khak. A model gives the void ratio at x, the log10 of stress, from six numbers
between 0 and 1 that place its parameters in their ranges. Six columns of numbers give a curve for
each row.
"""

from typing import NamedTuple

import numpy as np

SEATING = np.log10(6)
DOUBLING = 12.5 * 2.0 ** np.arange(9)
DRAWN_SLOPE = 0.7  # of the virgin line on paper, as khak draws it

_Z = np.linspace(-8, 8, 16_001)
_RAMP = np.cumsum(np.cumsum(np.exp(-(_Z**2) / 2))) * 1e-6 / np.sqrt(2 * np.pi)


def _between(share, low, high):
    return low + share * (high - low)


def _clay(shares):
    """The log10 of a yield stress of 60 to 400 kPa, e0, Cc and Cs."""
    initial = _between(shares[1], 0.7, 2.0)
    virgin = initial * _between(shares[2], 0.2, 0.35)
    swelling = virgin * _between(shares[3], 0.08, 0.2)
    return _between(shares[0], *np.log10([60, 400])), initial, virgin, swelling


def _past(cycles, spread):
    """The mean log cycles past yield, where yield varies normally through the specimen."""
    return np.where(cycles > 7 * spread, cycles, spread * np.interp(cycles / spread, _Z, _RAMP))


def two_lines(x, shares):
    """Terzaghi's and Cam clay's: two straight lines that meet in a corner."""
    knee, initial, virgin, swelling = _clay(shares)
    return initial - swelling * (x - SEATING) - (virgin - swelling) * np.maximum(x - knee, 0)


def parabola(x, shares):
    """The same lines, joined by a parabola over 0.1 to 0.8 log cycles."""
    knee, initial, virgin, swelling = _clay(shares)
    past, half = x - knee, _between(shares[4], 0.05, 0.4)
    bend = np.where(past > half, past, np.maximum(past + half, 0) ** 2 / (4 * half))
    return initial - swelling * (x - SEATING) - (virgin - swelling) * bend


def butterfield(x, shares):
    """Two straight lines of ln(1 + e), with yield spread over 0.03 to 0.25 log cycles."""
    knee, initial, virgin, swelling = _clay(shares)
    past = _past(x - knee, _between(shares[4], 0.03, 0.25))
    fall = swelling * (x - SEATING) + (1.2 * virgin - swelling) * past
    return (1 + initial) * np.exp(-fall / (1 + initial)) - 1


def gompertz(x, shares):
    """e = a + c exp(-exp(b (x - m))), with b from 1.5 to 3.5."""
    knee, initial, _virgin, _swelling = _clay(shares)
    rate, fall = _between(shares[4], 1.5, 3.5), initial * _between(shares[2], 0.35, 0.6)
    return initial - fall * (1 - np.exp(-np.exp(rate * (x - knee) - 1)))


def liu_carter(x, shares):
    """Structured clay: e = e* + Δe (σy / σ)^b above the reconstituted line e*, b from 0.5 to 4."""
    knee, initial, virgin, swelling = _clay(shares)
    past = _past(x - knee, 0.03)
    structure, rate = initial * _between(shares[4], 0.1, 0.35), 0.5 * 8 ** shares[5]
    lost = structure * (1 - 10 ** (-rate * past))
    return initial - 0.5 * swelling * (x - SEATING) - 0.6 * virgin * past - lost


def janbu(x, shares):
    """Soft clay by its modulus: M0, falling to ML around yield, and rising by M' after σL."""
    knee, initial, _virgin, _swelling = _clay(shares)
    yielding, number = 10**knee, _between(shares[2], 10, 18)
    least = yielding * _between(shares[3], 4, 10)
    first, limit = least * _between(shares[4], 5, 12), yielding * _between(shares[5], 1.2, 1.8)

    start, end = 0.8 * yielding, 1.1 * yielding
    falling = (least - first) / (end - start)

    def strain(stress):
        """The integral of one over the modulus, through its four straight parts."""
        return (
            np.minimum(stress, start) / first
            + np.log1p(falling * (np.clip(stress, start, end) - start) / first) / falling
            + (np.clip(stress, end, limit) - end) / least
            + np.log1p(number * np.maximum(stress - limit, 0) / least) / number
        )

    return (1 + initial) * np.exp(strain(10**SEATING) - strain(10**x)) - 1


def van_genuchten(x, shares):
    """e = er + (e0 - er) (1 + (σ / σ0)^n)^-m, with n from 1.5 to 4 and m n from 0.15 to 0.5."""
    knee, initial, _virgin, _swelling = _clay(shares)
    n, tail = _between(shares[4], 1.5, 4), _between(shares[2], 0.15, 0.5)
    return initial * (0.2 + 0.8 * (1 + 10 ** (n * (x - knee))) ** (-tail / n))


def pestana_whittle(x, shares):
    """Log e nears a limiting line, with plastic strain in proportion to (σ / σb)^θ."""
    knee, initial, _virgin, _swelling = _clay(shares)
    limiting, theta = _between(shares[2], 0.12, 0.25), _between(shares[4], 1.5, 5)
    elastic = limiting * _between(shares[3], 0.08, 0.2)
    plastic = np.log10(1 + 10 ** (theta * (x - knee))) / theta  # the flow rule, integrated
    return initial * 10 ** (-elastic * (x - SEATING) - (limiting - elastic) * plastic)


def hyperbola(x, shares):
    """The two lines as asymptotes, which the curve nears slowly on both sides."""
    knee, initial, virgin, swelling = _clay(shares)
    past = (x - knee + np.hypot(x - knee, _between(shares[4], 0.05, 0.35))) / 2
    return initial - swelling * (x - SEATING) - (virgin - swelling) * past


def disturbed_state(x, shares):
    """Intact and remoulded soil, each a straight line, with 1 - exp(-(σ / σy)^z) remoulded."""
    knee, initial, virgin, swelling = _clay(shares)
    remoulded = 1 - np.exp(-(10 ** (_between(shares[4], 2, 5) * (x - knee))))
    between = initial * _between(shares[5], 0.05, 0.2) + (0.7 * virgin - swelling) * (x - knee)
    return initial - swelling * (x - SEATING) - remoulded * between


DEVELOPED_ON = (
    *(two_lines, parabola, butterfield, gompertz),
    *(liu_carter, janbu, van_genuchten, pestana_whittle),
)
HELD_OUT = (hyperbola, disturbed_state)


def exact_casagrande(model, shares, loads=DOUBLING):
    """From the point of greatest curvature, with the steepest tangent as the virgin line."""
    step = 0.005
    x = np.arange(np.log10(loads[0]), np.log10(loads[-1]), step)
    e = model(x, shares)
    slope = np.gradient(e, step, axis=-1)
    scale = DRAWN_SLOPE / slope.min(axis=-1, keepdims=True)
    depth, slope = scale * e, scale * slope
    steepest = np.argmax(slope > 0.9999 * DRAWN_SLOPE, axis=-1, keepdims=True)
    curvature = np.gradient(slope, step, axis=-1) / (1 + slope**2) ** 1.5
    knee = np.where(x <= x[steepest], curvature, -np.inf).argmax(axis=-1, keepdims=True)
    bisector = np.tan(np.arctan(np.take_along_axis(slope, knee, -1)) / 2)
    virgin_at_knee = np.take_along_axis(depth, steepest, -1) + DRAWN_SLOPE * (x[knee] - x[steepest])
    gap = np.take_along_axis(depth, knee, -1) - virgin_at_knee
    return 10 ** (x[knee] + gap / (DRAWN_SLOPE - bisector))[..., 0]


class Curve(NamedTuple):
    stress: np.ndarray  # kPa, of first loading
    void_ratio: np.ndarray
    initial_void_ratio: float
    casagrande: float  # the truth
    shares: np.ndarray


def curves(model, count, seed=0, loads=DOUBLING, noise=0.001):
    """Void ratios with that standard deviation, read to 0.001."""
    random = np.random.default_rng([seed, (*DEVELOPED_ON, *HELD_OUT).index(model)])
    for _case in range(count):
        shares = random.uniform(size=6)
        ratios = model(np.log10(loads), shares) + random.normal(0, noise, len(loads))
        initial = float(model(np.array(SEATING), shares))
        yield Curve(loads, ratios.round(3), initial, exact_casagrande(model, shares, loads), shares)


class Compression(NamedTuple):
    stress: np.ndarray  # kPa, in the order of the test
    void_ratio: np.ndarray
    initial_void_ratio: float
    preconsolidation_stress: float  # the truth: where the two straight parts meet
    compression_index: float
    swelling_index: float


def rounded_curves(count, seed=0):
    """Doubling loads from 12.5 to 3200 kPa and an unloading. The knee lies between 60 and 400 kPa
    and is rounded by a parabola over 0.1 to 0.8 log cycles. Void ratios have noise of 0.001.
    """
    random = np.random.default_rng(seed)
    loads, unloads = 12.5 * 2.0 ** np.arange(9), np.array([800.0, 200.0, 50.0])
    for _case in range(count):
        knee, initial = 60 * (400 / 60) ** random.uniform(), random.uniform(0.7, 2.0)
        virgin = initial * random.uniform(0.2, 0.35)
        swelling, half = virgin * random.uniform(0.08, 0.2), random.uniform(0.05, 0.4)
        past = np.log10(loads / knee)
        bend = np.where(past > half, past, np.maximum(past + half, 0) ** 2 / (4 * half))
        loading = initial - swelling * np.log10(loads / 6) - (virgin - swelling) * bend
        ratios = np.append(loading, loading[-1] + swelling * np.log10(loads[-1] / unloads))
        ratios = np.round(ratios + random.normal(0, 0.001, len(ratios)), 3)
        yield Compression(np.append(loads, unloads), ratios, initial, knee, virgin, swelling)
