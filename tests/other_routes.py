"""Model-written sheets that give a value in two ways, or otherwise than the demo's do."""

import math

import numpy as np

from support import alarms

STRAIN = np.array([0, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15])
SHARE = np.array([0, 0.25, 0.45, 0.72, 0.88, 0.97, 1, 0.98, 0.93, 0.89, 0.87, 0.86])
AREAS = math.pi * 25**2 / (1 - STRAIN / 100) / 1000  # N for one kPa
CYLINDER = "diameter (mm),50\nheight (mm),100\n"
STRESSES = np.array([25, 50, 100, 200, 400, 800, 200, 50])
SETTLED = np.array([0.1, 0.2, 0.36, 1.0, 1.9, 2.8, 2.6, 2.4])
RING = "diameter (mm),75\nheight (mm),20\ninitial void ratio,1.0\n"


def table(heading, *columns):
    """CSV lines under a heading. A single number holds for every row."""
    rows = zip(*np.broadcast_arrays(*columns), strict=True)
    return f"\n{heading}\n" + "".join(",".join(f"{v:.5g}" for v in row) + "\n" for row in rows)


def _box(number, stress):
    return table(
        "specimen,shear displacement (mm),load (N),shear stress (kPa)",
        *(number, STRAIN * 0.6, SHARE * stress * 0.7 * 3.6, SHARE * stress * 0.7),
    )


SHEETS = {
    "strain and stress beside the dials": f"test,unconfined compression\n{CYLINDER}"
    + table(
        "shortening (mm),strain (%),load (N),axial stress (kPa)",
        *(STRAIN, STRAIN, 100 * SHARE * AREAS, 100 * SHARE),
    ),
    "ring readings beside the loads": f"test,unconfined compression\n{CYLINDER}"
    + "strain rate (%/min),1\nshear rate (mm/min),1\n"
    + table(
        "time (min),shortening (mm),ring reading,load (N)",
        *(STRAIN, STRAIN, 50 * SHARE * AREAS, 100 * SHARE * AREAS),
    ),
    "both pore pressures": f"test,triaxial cu\n{CYLINDER}back pressure (kPa),300\n"
    + "cell pressure (kPa),400\ncohesion (kPa),0\n"
    + table(
        "strain (%),deviator stress (kPa),sigma1 (kPa),pore pressure (kPa),"
        "excess pore pressure (kPa)",
        *(STRAIN, 100 * SHARE, 400 + 100 * SHARE, 300 + 50 * SHARE, 50 * SHARE),
    ),
    "weights beside the normal stresses": "test,direct shear\nlength (mm),60\n"
    + table("specimen,normal stress (kPa),hanger mass (kg)", [1, 2, 3], [50, 100, 200], [2, 4, 8])
    + "".join(_box(n, stress) for n, stress in enumerate((50, 100, 200), 1)),
    "weights and void ratios beside the settlements": f"test,oedometer\n{RING}"
    + table(
        "stress (kPa),hanger mass (kg),time (min),settlement (mm),void ratio",
        *(STRESSES, STRESSES / 25, 1440, SETTLED, 1 - SETTLED / 10),
    ),
    "volumes beside the settlements": f"test,rowe cell\n{RING}back pressure (kPa),200\n"
    + table(
        "stress (kPa),settlement (mm),volume change (cm3),pore pressure (kPa)",
        *(STRESSES + 200, SETTLED, SETTLED * 4.418, 200),
    ),
    "a dial and strains beside the heave": "test,swell\nheight (mm),20\n"
    + table(
        "stress (kPa),time (min),heave (mm),dial (mm),swell (%)",
        1,
        [0, 1, 15, 60, 240, 1440, 2880],
        heave := np.array([0, 0.1, 0.4, 0.8, 1.1, 1.19, 1.2]),
        5 + heave,
        5 * heave,
    ),
}


def doubts(test):
    """The id and the cell of each check that is more than a note."""
    return set(alarms(test))
