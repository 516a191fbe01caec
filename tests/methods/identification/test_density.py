import pytest

from support import ids, reduced


def test_a_trimmed_cylinder_by_hand():
    # V = π 2.5² × 10 = 196.35 cm3; w = 64 / 320; e = 2.7 / 1.62975 - 1; S = 20 × 2.7 / e
    test = reduced("""
        test,density
        diameter (mm),50
        height (mm),100
        wet soil (g),384
        dry soil (g),320
        specific gravity,2.7
    """)
    found = test.result
    assert test.status == "ok"
    assert (found.bulk_density, found.dry_density) == pytest.approx((1.9557, 1.6297), abs=1e-4)
    assert (found.void_ratio, found.saturation) == pytest.approx((0.6567, 82.23), rel=1e-3)


def test_a_density_and_a_water_content_are_enough():
    test = reduced("test,density\nbulk density (Mg/m3),2.1\nwater content (%),20")
    assert test.result.dry_density == pytest.approx(1.75)


def test_a_small_specimen_with_no_water_content():
    test = reduced("test,density\nvolume (cm3),40\nwet soil (g),78")
    assert test.result.bulk_density == pytest.approx(1.95)
    assert test.result.dry_density is None
    assert ids(test) == {"specimen_too_small", "no_water_content"}


@pytest.mark.parametrize(
    ("readings", "fault"),
    [
        ("wet soil (g),384\ndiameter (mm),50", "missing_value"),
        ("volume (cm3),100", "missing_value"),
        (
            "wet soil (g),384\ndiameter (mm),50\nheight (mm),100\nvolume (cm3),150",
            "contradictory_values",
        ),
    ],
)
def test_readings_that_give_no_density(readings, fault):
    assert ids(reduced(f"test,density\n{readings}"), "error") == {fault}
