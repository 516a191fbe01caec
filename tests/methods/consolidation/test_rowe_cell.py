import numpy as np
import pytest
from consolidation_cases import MINUTES, YEAR, benchmark, rows
from scipy.special import j1, jn_zeros

from khak.mechanics import drainage

from support import ids, reduced

HEAD = "test,rowe cell\ndiameter (mm),150\nheight (mm),50\nback pressure (kPa),200\n"
AREA = np.pi * 7.5**2  # cm2
TIMES = np.append(MINUTES, 2880)
BESSEL = jn_zeros(0, 500)
SPACING = 400 / 399 * np.log(20) - 1199 / 1600  # Barron's F(n) for n = 20


def series(weights, rates):
    return lambda factor: np.exp(-np.outer(factor, rates)) @ weights


ROOTS = np.pi * (np.arange(500) + 0.5)
BASE = series(2 / ROOTS * np.sin(ROOTS), ROOTS**2)
# Drainage, strain, the length in the time factor, T50, and what is left of the mean pore pressure
# and of that at the gauge. Inward free strain is checked against finite volumes with the theory.
MODES = [
    ("single", "equal", 49.5, 0.197, lambda f: 1 - benchmark.degree(f), BASE),
    ("single", "free", 49.5, 0.197, lambda f: 1 - benchmark.degree(f), BASE),
    ("double", "equal", 24.75, 0.197, lambda f: 1 - benchmark.degree(f), None),
    ("double", "free", 24.75, 0.197, lambda f: 1 - benchmark.degree(f), None),
    ("outward", "equal", 75, 0.087, series([1], [8]), series([2], [8])),
    (
        "outward",
        "free",
        75,
        0.063,
        series(4 / BESSEL**2, BESSEL**2),
        series(2 / BESSEL / j1(BESSEL), BESSEL**2),
    ),
    ("inward", "equal", 150, 0.195, series([1], [8 / SPACING]), series([1], [8 / SPACING])),
    (
        "inward",
        "free",
        150,
        0.195,
        lambda f: 1 - drainage.inward(free_strain=True).degree(f) / 100,
        None,
    ),
]


def sheet(mode=MODES[0], t50=20, water=1.0, last=None, head=HEAD):
    """One increment of 100 kPa and 1 mm, and its true coefficient in m2/yr."""
    way, strain, length, half, mean, gauge = mode
    factor = half * TIMES / t50
    settlement = np.append(0, 1 - mean(factor))
    columns = [np.append(0, TIMES), settlement, water * settlement * AREA / 10]
    labels = "stress (kPa),time (min),settlement (mm),volume change (cm3)"
    if gauge:
        columns.append(200 + 100 * np.append(1, gauge(factor)))
        labels += ",pore pressure (kPa)"
    table = rows(300, *(column[:last] for column in columns))
    truth = half * (length / 1000) ** 2 / (60 * t50) * YEAR
    return f"{head}drainage,{way}\nstrain condition,{strain}\n\n{labels}\n{table}", truth


@pytest.mark.parametrize("t50", [3, 11, 40])
@pytest.mark.parametrize("mode", MODES, ids=[f"{mode[0]} {mode[1]}" for mode in MODES])
def test_a_known_coefficient_is_recovered_in_every_mode(mode, t50):
    text, truth = sheet(mode, t50)
    test = reduced(text)
    (row,) = test.result.increments
    assert ids(test, "warning") == {"too_few_points"}
    assert (row.cv_fit, row.cv_log_time, row.cv_root_time) == pytest.approx([truth] * 3, rel=0.04)
    assert row.cv_pore_pressure == (pytest.approx(truth, rel=0.04) if mode[-1] else None)
    assert (row.stress, row.mv) == pytest.approx((100, 0.2), rel=0.002)


def test_undrained_loading_and_effective_stress():
    table = """stress (kPa),time (min),settlement (mm),pore pressure (kPa)
        250,0,0,248\n,1440,0.5,202\n350,0,0.52,250\n,0,0.53,297\n,1440,1.5,210""".replace("  ", "")
    test = reduced(f"{HEAD}\n{table}")
    first, second = test.result.increments
    assert (first.stress, second.stress) == (48, 140)
    assert second.pore_pressure_ratio == pytest.approx(0.95)
    assert second.dissipation == pytest.approx(100 * 87 / 97)
    assert second.mv == pytest.approx(1 / 49.5 / 0.092)
    assert "not_dissipated" in ids(test, "warning")


def test_pore_pressure_alone_gives_cv():
    pore = 200 + 100 * np.append(1, BASE(0.379 * TIMES / 30))
    table = rows(300, np.append(0, TIMES), pore)
    test = reduced(f"{HEAD}\nstress (kPa),time (min),pore pressure (kPa)\n{table}")
    (row,) = test.result.increments
    assert row.cv_pore_pressure == pytest.approx(0.379 * 0.05**2 / 1800 * YEAR, rel=0.01)
    assert [chart.id for chart in test.charts()] == ["cv", "increment-1-dissipation"]


STEPS = ",".join(f"{a} pressure {b} (kPa)" for a in ("cell", "pore") for b in ("before", "after"))


@pytest.mark.parametrize(
    ("step", "b", "said"),
    [
        ("100,150,90,137.5", 0.95, set()),
        ("100,150,90,135", 0.9, {"not_saturated"}),
        ("100,150,90,150", 1.2, {"b_impossible"}),
        ("100,150,90,", 0.6, {"not_saturated"}),
    ],
)
def test_saturation(step, b, said):
    test = reduced(f"{HEAD}\n{STEPS}\n50,100,40,70\n{step}")
    assert test.result.b == pytest.approx(b)
    assert ids(test, "warning") == said


@pytest.mark.parametrize(
    ("text", "id"),
    [
        (sheet(water=1.6)[0], "volume_disagrees"),
        (sheet(last=10)[0], "not_dissipated"),
        (sheet(MODES[5])[0].replace("volume change (cm3)", "other"), "no_volume_change"),
        (sheet(head=HEAD.replace("200", "400"))[0], "impossible_value"),
        (sheet(MODES[6], head=HEAD + "drain diameter (mm),120\n")[0], "impossible_value"),
        (f"{HEAD}\n{STEPS}\n100,100,90,95", "impossible_value"),
        (HEAD, "missing_value"),
    ],
)
def test_what_is_wrong_is_said(text, id):
    assert id in ids(reduced(text))
    assert id not in ids(reduced(sheet()[0]))


def by_finite_volumes(way, cells=150):
    """What is left of the mean pore pressure and of the gauge's, against c t in mm2."""
    inner, outer, gauge = {"outward": (0, 75, 0), "inward": (3.75, 75, 41.25)}.get(way, (0, 50, 0))
    edges = np.linspace(inner, outer, cells + 1)
    centres, step = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    faces, sizes = (edges, centres) if way.endswith("ward") else (1 + 0 * edges, 1 + 0 * centres)
    ends = [2 * (way in ("inward", "double")), 2 * (way != "inward")]  # a drain is half a cell off
    flow = faces * np.concatenate([ends[:1], np.ones(cells - 1), ends[1:]]) / step**2
    matrix = np.diag(flow[1:] + flow[:-1]) - np.diag(flow[1:-1], 1) - np.diag(flow[1:-1], -1)
    root = np.sqrt(sizes)
    rates, modes = np.linalg.eigh(matrix / np.outer(root, root))
    terms = modes * (root @ modes) / root[:, None]
    at_gauge = terms[abs(centres - gauge).argmin()]
    return series(sizes @ terms / sizes.sum(), rates), series(at_gauge, rates)


@pytest.mark.parametrize(
    ("way", "coefficient"), [("single", 12), ("double", 3), ("outward", 8), ("inward", 100)]
)
def test_a_whole_test_in_free_strain(way, coefficient):
    """Loading and unloading, read on a falling burette and on a dial at the dished centre."""
    mean, gauge = by_finite_volumes(way)
    text = f"{HEAD}initial void ratio,1\ndrainage,{way}\nstrain condition,free\n\n"
    text += "stress (kPa),time (min),dial (mm),volume (cm3),pore pressure (kPa)\n"
    stresses, ends = [0, 25, 50, 100, 200, 400, 800, 200], [0, 0.4, 0.8, 1.4, 3.4, 5.4, 7.4, 6.6]
    for n in range(1, len(ends)):
        thinning = 1 if way.endswith("ward") else 1 - (ends[n - 1] + ends[n]) / 100
        spread = coefficient * 1e6 / YEAR * 60 * TIMES / thinning**2
        settled = ends[n] - (ends[n] - ends[n - 1]) * np.append(1, mean(spread))
        excess = (stresses[n] - stresses[n - 1]) * np.append(1, gauge(spread))
        readings = 1.2 * settled, 150 - settled * AREA / 10, 200 + excess
        text += rows(200 + stresses[n], np.append(0, TIMES), *(r.round(2) for r in readings))
    test = reduced(text)
    found = test.result
    assert not ids(test, "warning")
    assert found.compression_index == pytest.approx(0.08 / np.log10(2), rel=0.01)
    assert found.swelling_index == pytest.approx(0.032 / np.log10(4), rel=0.01)
    for row in found.increments:
        rates = [row.cv_fit, row.cv_log_time, row.cv_root_time]
        rates += [] if way == "double" else [row.cv_pore_pressure]
        assert rates == pytest.approx([coefficient] * len(rates), rel=0.05)
