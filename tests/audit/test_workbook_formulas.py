"""Faults that a workbook's formulas show with no mapping, and sound ones that look like them."""

import pytest
from drawn_forms import Drawn

from khak.audit.workbooks.cells import Book
from khak.audit.workbooks.first_faults import formula_faults
from khak.formats import open_file

# No heading here means anything to khak.
TINS = """== Page
k | a | b | c | x
L | 10 | 40 | 30 | =(C2-D2)/(D2-B2)*100
L | 11 | 42 | 31 | v
L | 12 | 44 | 32 | v
P | 13 | 25 | 23 | v
P | 14 | 27 | 24 | v

m | =AVERAGE(E5:E6)
"""
ACROSS = """== In
a | 30 | 34 | 39 | 45
b | 20 | 22 | 25 | 29
k | 2
== Out
x
=(In!B1-In!B2)/In!$B$3
=(In!C1-In!C2)/In!$B$3
=(In!D1-In!D2)/In!$B$3
=(In!E1-In!E2)/In!$B$3
"""
RATIOS = """== Page
p | q | x
2.4 | 13.2 | =A2/B2*100
2.9 | 20 | v
"""
MEAN = """== Page
a | b | x
50 | 20 | =A2/B2
52 | 20.5 | v
55 | 21 | v

m | =AVERAGE(C2:C4)
"""
BLOCKS = """== Page
d | 38 | 39
s | e | a
0 | =A3/76 | =PI()*$B$1^2/4/(1-B3)
4 | v | v
8 | v | v
0 | v | =PI()*$C$1^2/4/(1-B6)
4 | v | v
8 | v | v
"""
CIRCLE = "== Page\nd | 7.6\na | =PI()*B1^2/4\n"
RUNNING = """== Page
r | s | p
10 | =A2 | =A2/$A$7*100
25 | =B2+A3 | v
30 | v | v
20 | v | v
5 | v | =(A6+A8)/$A$7*100
100 | =SUM(B2:B6) | =SUM(C2:C6)
10
"""
CONSTANTS = """== Page
t | r | d
20 | 9 | =0.0137*B2 | =C2*2
20 | 8 | v | v
21 | 7 | =0.0135*B4 | v
20 | 6 | =0.0137*B5 | v
20 | 5 | v | v
"""
STEPS = "== Page\na | 50\nb | 40\nc | 10\nx | =B1-B2\ny | =B2-B3\nz | =B4/B5*100\n"
SIZES = """== Page
d | 38.1 | 37.9
h | 76 | 76.2
x | =AVERAGE(B1:C1)
y | =AVERAGE(B2:C2)
z | =PI()*B3^2/4
"""
UNITS = "== Page\n38 | =A1/10\n76 | v\n170 | =A3/1000\n"
ROUNDED = MEAN.replace("=A2/B2", "=ROUND(A2/B2,2)").replace("21 | v", "21 | =ROUND(A4/B4,0)")
CUTTER = """== Page
Mould + soil (g) | 2498
Mould (g) | 742
Volume | 865
x | =(B1-B2)/B3
"""
NUMBERED = CUTTER.replace("Mould (g) | 742", "Mould no. | 120").replace("(B1-B2)", "B1")
TARE_TYPED_IN = CUTTER.replace("(B1-B2)/B3", "B1/B3-742/B3")
IN_KILOGRAMS = CUTTER.replace("=(B1-B2)/B3", "=B1/1000\ny | =B4-0.742")
RING = CIRCLE.replace("/4", "/4*20/1000")  # its volume, for a height of 20 mm


def faults_in(text):
    return formula_faults(Book(open_file.grids("a.xlsx", Drawn(text).xlsx(), formulas=True)))


@pytest.mark.parametrize(
    "text",
    [
        TINS,
        ACROSS,
        RATIOS,
        MEAN,
        BLOCKS,
        CIRCLE,
        RUNNING,
        CONSTANTS,
        STEPS,
        SIZES,
        UNITS,
        ROUNDED,
        CUTTER,
        NUMBERED,
        TARE_TYPED_IN,
        IN_KILOGRAMS,
        RING,
    ],
)
def test_a_sound_workbook_has_none(text):
    assert not faults_in(text)


@pytest.mark.parametrize(
    ("text", "right", "wrong", "cell", "due"),
    [
        (TINS, "24 | v", "24 | 33.3", "E6", 30),
        (TINS, "24 | v", "24 | =(C6-D6)/(D6-B5)*100", "E6", 30),
        (TINS, "24 | v", "24 | =(C6-D6)/(C6-B6)*100", "E6", 30),
        (TINS, "24 | v", "24 | =(C6-D6)/D6*100", "E6", 30),
        (TINS, "23 | v", "23 | =(C5-D5)/(C5-D5+D5-B5)*100", "E5", 20),
        (ACROSS, "In!D2", "In!C2", "A4", 7),
        (ACROSS, "=(In!E1-In!E2)/In!$B$3", "8.5", "A5", 8),
        (RATIOS, "=A2/B2*100\n2.9 | 20 | v", "=A2/B3*100\n2.9 | 20 | =A3/B3*100", "C2", 18.182),
        (MEAN, "C2:C4", "C2:C3", "B6", 2.5519),
        (MEAN, "AVERAGE(C2:C4)", "(C2+C3)/3", "B6", 2.5519),
        (MEAN, "AVERAGE(C2:C4)", "SUM(C2:C5)/4", "B6", 2.5519),
        (BLOCKS, "/(1-B6)", "", "C7", 1260.96),
        (CUTTER, "(B1-B2)", "B1", "B4", 2.03006),
        (CIRCLE, "/4", "/2", "B2", 45.365),
        (CIRCLE, "PI()*B1^2/4", "3.14*B1*B1/200", "B2", 0.45342),
    ],
    ids=lambda value: str(value)[-14:],
)
def test_the_cell_is_named_with_its_right_value(text, right, wrong, cell, due):
    (fault,) = faults_in(text.replace(right, wrong))
    assert (fault.cell.address, fault.recomputed) == (cell, pytest.approx(due, rel=1e-4))


@pytest.mark.parametrize("wrong", ["(C3-D3)/(C3-B3)", "(C3-D3)/(D3-B4)"])
def test_the_second_of_only_two_trials(wrong):
    text = TINS.partition("L | 12")[0].replace("31 | v", f"31 | ={wrong}*100") + "k | 5\n"
    (fault,) = faults_in(text)
    assert (fault.cell.address, fault.recomputed) == ("E3", pytest.approx(55))


def test_a_mean_may_leave_out_trials_of_another_kind():
    text = TINS.replace("E5:E6", "E2:E4")
    assert not faults_in(text)
    (fault,) = faults_in(text.replace("P |", "L |"))
    assert "leaves out E5:E6" in fault.check.message


def test_a_constant_may_differ_only_where_the_trial_does():
    (fault,) = faults_in(CONSTANTS.replace("21 |", "20 |"))
    assert (fault.cell.address, fault.recomputed) == ("C4", pytest.approx(0.0959))
