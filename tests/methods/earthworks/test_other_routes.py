"""Sheets filled in other ways than the demo's: none is warned of, and no number is idle."""

import re

import pytest

from support import reduced

POINTS = "8,1.78\n10,1.87\n12,1.9\n14,1.87\n16,1.78"
CURVE = "0,0,0\n1.27,920,475\n2.54,1510,780\n3.81,1890,977\n5.08,2160,1116\n7.62,2520,1302"
CELL = "diameter (mm),80\nlength (mm),100"
SHEETS = {
    "compaction with spare values": "test,compaction\nmould mass (g),4200\nmould volume (cm3),944\n"
    "oversize (%),3\noversize specific gravity,2.6\noversize water content (%),1\n"
    f"water content (%),dry density (Mg/m3)\n{POINTS}",
    "compaction by wet soil": "test,compaction\nmould mass (g),4200\nmould volume (cm3),944\n"
    "mould height (mm),116.4\nlayers,3\nwater content (%),wet soil (g)\n"
    "8,1815\n10,1942\n12,2009\n14,2012\n16,1949",
    "cbr by load and stress": "test,cbr\nring constant (N/div),10\n"
    f"penetration (mm),load (N),stress (kPa)\n{CURVE}",
    "cbr with every swell": "test,cbr\nCBR (%),6\nheight (mm),116.4\nmould height (mm),177.8\n"
    "spacer height (mm),61.4\nheave (mm),1.1\nsoaking period (h),96\nswell (%),0.9\n"
    "initial swell dial (mm),2\nfinal swell dial (mm),3.1\n"
    "soaking time (h),swell dial (mm)\n0,2\n96,3.1",
    "sand cone on record": "test,sand cone\ncalibration volume (cm3),2830\n"
    "sand density (Mg/m3),1.48\nsand in cone (g),1640\n"
    "jar before (g),7480\njar after (g),2495\nsand used (g),4985\n"
    "wet soil (g),4770\nwater content (%),10.6\ndry density (Mg/m3),1.908\n"
    "oversize (%),2\noversize specific gravity,2.6",
    "balloon with no calibration": "test,rubber balloon\ncalibration volume (cm3),2124\n"
    "initial volume (cm3),110\nfinal volume (cm3),2320\nhole volume (cm3),2210\n"
    "wet soil (g),4675\ndry soil (g),4190\nwater content (%),11.6",
    "pit weighed and measured": "test,water replacement\nwater mass in ring (kg),31.1\n"
    "water mass in ring and pit (kg),99.4\nwater in ring (L),31.2\ntemperature (C),20\n"
    "wet soil (kg),149.8\nwater content (%),9",
    "gauge with all four": "test,nuclear gauge\nbulk density (kg/m3),2127\n"
    "water per volume (kg/m3),210\ndry density (kg/m3),1917\nwater content (%),11",
    "index densities and void ratios": "test,relative density\nspecific gravity,2.65\n"
    "mould volume (cm3),2830\nmould mass (g),3612\nmin dry density (Mg/m3),1.43\n"
    "max dry density (Mg/m3),1.74\nmax void ratio,0.853\nmin void ratio,0.523\n"
    "field dry density (Mg/m3),1.6\nfield void ratio,0.656\nwater content (%),8",
    "sand equivalent twice": "test,sand equivalent\n"
    "clay reading (in),foot reading (in),sand reading (in),sand equivalent (%)"
    + "\n8.0,13.3,3.3,42"
    * 3,
    "constant head from zero": f"test,constant head\n{CELL}\n"
    "head (mm),time (s),water collected (cm3),temperature (C)\n"
    "200,0,0,20\n200,60,50,20\n200,120,101,20\n200,180,150,20",
    "constant head by rate": f"test,constant head\n{CELL}\n"
    "head (mm),time (s),flow rate (cm3/s),temperature (C)" + "\n200,60,0.8,20" * 3,
    "one fall read often": f"test,falling head\n{CELL}\nstandpipe diameter (mm),5\n"
    "standpipe area (mm2),19.6\ntime (s),head (mm),temperature (C)\n"
    "0,1000,20\n60,800,20\n120,640,20\n180,512,20",
}


def shown(test):
    checks = [(check.id, str(check.message)) for check in test.checks]
    return repr(test.result), checks


@pytest.mark.parametrize("name", SHEETS)
def test_an_ordinary_sheet_is_not_warned_of(name):
    assert [c.message for c in reduced(SHEETS[name]).checks if c.level != "note"] == []


@pytest.mark.parametrize("name", SHEETS)
def test_every_number_counts_or_is_named(name):
    test, rows = reduced(SHEETS[name]), [line.split(",") for line in SHEETS[name].splitlines()]
    named = {(check.cell.row, check.cell.column) for check in test.checks if check.cell}
    idle = []
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            if re.fullmatch(r"[\d.]+", text) and (r, c) not in named:
                line = [*row[:c], str(4 * float(text) + 300 * (text == "0")), *row[c + 1 :]]
                changed = "\n".join(map(",".join, [*rows[:r], line, *rows[r + 1 :]]))
                if shown(reduced(changed)) == shown(test):
                    idle.append((r + 1, c + 1, text))
    assert idle == []
