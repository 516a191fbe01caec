"""A difference of temperatures is converted without the scale's zero."""

from khak.core.rounding import TENTH, Measure
from khak.language.locale import Locale


def test_a_difference_of_five_degrees_celsius_is_nine_fahrenheit():
    locale = Locale(system="us")
    assert locale.format(Measure(5, "C", TENTH, difference=True)) == "9.0 °F"
    assert locale.format(Measure(5, "C", TENTH)) == "41.0 °F"
