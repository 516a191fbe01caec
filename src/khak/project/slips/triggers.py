"""Which checks mean that a sheet's numbers cannot all be right."""

from collections.abc import Iterable

from khak.core.checks import Check

# These tell of how the test was run, of the soil or of a verdict. A reading must never be offered
# another value so that a layer passes or a test meets its standard.
_NOT_SLIPS = frozenset(
    """
    assumed below_usual_least borrowed calibration_overdue class_incomplete coarse_readings
    creep_speeds_up curing_too_short date_as_name failure failure_as_entered heavy_creep
    increment_not_read increment_unfinished large_origin_shift limit_missing missing_value
    no_knee no_maximum no_peak no_s_shape no_straight_part no_volume_change no_water_content
    no_zero_correction no_zero_reading not_consolidated not_dissipated not_levelled_off
    not_multistage not_saturated not_sheared oven_temperature override_unusable
    particles_too_large penetration_too_short primary_not_finished primary_too_fast
    requirement_not_met sample_disturbed soak_too_short solution_temperature still_settling
    surcharge_too_light swell_pressure_not_reached too_fast too_few_points too_few_readings
    too_few_specimens too_few_trials too_many_fines too_much_oversize too_slow trial_out_of_range
    unfinished_trial
    unknown_equipment unknown_label unknown_standard unknown_test_name unlabelled_value
    unused_value virgin_line_not_reached weak_knee wetting_stress_assumed
    """.split()  # noqa: SIM905
)


_IMPOSSIBLE = frozenset({"above_zero_air_voids", "unusual_value"})


def are_impossible(checks: Iterable[Check]) -> bool:
    """Whether the readings describe no soil at all, and do not merely disagree."""
    return any(c.level == "error" or c.id in _IMPOSSIBLE for c in disagreements(checks))


def disagreements(checks: Iterable[Check]) -> list[Check]:
    """The checks that a slip could explain."""
    return [check for check in checks if check.level != "note" and check.id not in _NOT_SLIPS]


def other_warnings(checks: Iterable[Check]) -> set[str]:
    """The ids of the rest, but for verdicts, which must not count for or against a change."""
    warned = {check.id for check in checks if check.level != "note"}
    return (warned & _NOT_SLIPS) - {"requirement_not_met", "below_usual_least"}
