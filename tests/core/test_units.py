import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from khak.core.normalise import normal_unit
from khak.core.units import UnitError, alternatives, convert, convertible

PINT = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("unit", "to", "in_pint", "to_pint"),
    [
        ("in", "mm", "inch", "mm"),
        ("ft3", "cm3", "foot**3", "cm**3"),
        ("gal", "mL", "gallon", "mL"),
        ("lb", "g", "pound", "g"),
        ("oz", "g", "ounce", "g"),
        ("psi", "kPa", "psi", "kPa"),
        ("psf", "kPa", "lbf/foot**2", "kPa"),
        ("tsf", "kPa", "short_ton_force/foot**2", "kPa"),
        ("kgf/cm2", "kPa", "kgf/cm**2", "kPa"),
        ("kg/cm²", "kPa", "kgf/cm**2", "kPa"),
        ("N/mm2", "kPa", "MPa", "kPa"),
        ("pcf", "Mg/m3", "pound/foot**3", "Mg/m**3"),
        ("kN/m3", "Mg/m3", "kN/m**3/standard_gravity", "Mg/m**3"),
        ("kg", "N", "kgf", "N"),
        ("cm2/s", "m2/yr", "cm**2/s", "m**2/year"),
        ("ft/day", "m/s", "foot/day", "m/s"),
        ("ft2/kip", "m2/MN", "foot**2/kip", "m**2/MN"),
        ("1/kPa", "m2/MN", "1/kPa", "m**2/MN"),
        ("ft lbf/ft3", "kJ/m3", "lbf/foot**2", "kJ/m**3"),
        ("°F", "C", "degF", "degC"),
        ("K", "F", "kelvin", "degF"),
    ],
)
def test_conversions_agree_with_pint(unit, to, in_pint, to_pint):
    assert convert(37.5, unit, to) == pytest.approx(PINT.Quantity(37.5, in_pint).m_as(to_pint))


def test_a_dial_may_be_read_in_hundredths():
    assert convert(254.0, "0.01 mm", "mm") == convert(1000.0, "x0.0001 in", "mm") == 2.54


def test_case_is_free_where_it_cannot_mislead():
    assert convert(1.0, "KPA", "kPa") == convert(1.0, "mg/m3", "Mg/m3") == 1
    assert convert(1.0, "mg", "g") == 0.001
    assert not convertible("MG", "g")


@pytest.mark.parametrize(
    ("unit", "to"), [("mm", "g"), ("furlong", "mm"), ("m/s2", ""), ("deg", "%")]
)
def test_another_kind_of_unit_is_refused(unit, to):
    with pytest.raises(UnitError):
        convert(1.0, unit, to)


@given(st.sampled_from(["g", "mm", "kPa", "Mg/m3", "s", "C", "m/s"]), st.floats(1, 1e6), st.data())
def test_there_and_back(unit, value, data):
    other = data.draw(st.sampled_from(alternatives(unit)))
    assert convert(convert(value, unit, other), other, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("typed", "to", "size"),
    [
        *((hundredth, "mm", 0.01) for hundredth in (
            "10-2 mm", "10^-2 mm", "×10⁻² mm", "x 10-2mm", "1/100 mm", "mm/100", "0,01 mm",
            "1e-2 mm", "mm x 10-2", "mm × 0.01", "۰/۰۱ میلیمتر", "X10^-2 mm",
        )),
        ("2x10-3 mm", "mm", 0.002),
        ("0.001 in", "mm", 0.0254),
        ("x10-3 L", "cm3", 1),
        ("10⁻⁶ m³", "cm3", 1),
        ("10³ kPa", "MPa", 1),
        ("cm/s x 10-4", "m/s", 1e-6),
        ("×10⁻³", "", 0.001),
        ("kN m-2", "kPa", 1),
        ("Mg m⁻³", "g/cm3", 1),
    ],
)  # fmt: skip
def test_a_multiplier_is_read_exactly(typed, to, size):
    assert convert(1.0, normal_unit(typed), to) == size


@pytest.mark.parametrize(
    "unit",
    ["mm x 100", "102 mm", "10-20 mm", "10 -", "-2 mm", "- mm", "% mm", "10-2", "mm/", "1/3 mm",
     "0.01 0.01 mm", "0 mm", "0.0 mm", "mm 1", "10^ mm", "2 mm"],
)  # fmt: skip
def test_a_multiplier_that_is_unclear_is_refused(unit):
    assert not convertible(unit, "mm")


@given(st.integers(-12, 12), st.sampled_from(["10^{} {}", "x10^{}{}", "1e{} {}"]))
def test_any_power_of_ten(exponent, form):
    assert convert(1.0, form.format(exponent, "L"), "L") == pytest.approx(10.0**exponent)


def test_a_ton_is_short_beside_feet_and_metric_beside_metres():
    for unit in ("T/ft2", "ton/ft2", "tons/sq ft", "t/ft²"):
        assert convert(1.0, normal_unit(unit), "kPa") == pytest.approx(95.7605)
    for unit in ("t/m2", "T/m2", "ton/m2"):
        assert convert(1.0, unit, "kPa") == pytest.approx(9.80665)
    assert convert(1.0, "ft2/ton", "m2/MN") == pytest.approx(1000 / 95.7605)
    assert not convertible("ton", "kN")
    assert not convertible("ton/in2", "kPa")
