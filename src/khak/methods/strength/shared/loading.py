"""The first steps for any shearing stage: its zeros, its spikes and its failure point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from khak.core.checks import Check, Refusal, note, warning
from khak.core.places import Cell
from khak.core.readings import Series, fields_of, flag, quantity, text
from khak.core.results import result
from khak.core.rounding import HUNDREDTH, TENTH, Measure
from khak.core.rules import Limit, Rules
from khak.core.text import Text, _
from khak.core.units import Array
from khak.curves import peaks
from khak.curves.outliers import bump
from khak.curves.peaks import Mask
from khak.methods.shared import columns, quantities, redundant
from khak.methods.shared.logger_file import LoggerFile
from khak.methods.shared.specimen import SoilSpecimen
from khak.methods.strength.shared import gauges
from khak.methods.strength.shared.rules import FAILURE_REACHED

PEAK, LIMIT, END, BY_HAND = _("peak"), _("at the limit"), _("last reading"), _("set by hand")
MOST_NAMED = 3  # spikes of one column that get a check each
FEW = 4  # fewer readings than this, all under load, may be so many specimens
NO_LOAD = 0.005  # of the peak: what a ram that has not touched yet may show
SEATING = 0.02  # of the peak: a first load up to this only seats the ram
LEAST_RISE = 0.05  # of its later fall: a load that rises by less only scatters
RATE_SLACK = 0.5  # of the measured rate, by which a stated one may differ
MOST_TYPED = 200  # readings: a longer curve is a logger's, with no slips of the hand
BUMP = 0.025  # of a gauge's range: a reading may lie so far off a smooth curve


def specimen_name() -> Any:
    return quantities.specimen(
        _("The specimen's number or name, on each table that holds its readings."), default="1"
    )


def failure_limit(label: Text, help: Text) -> Any:
    """The field for where failure is taken without a peak, in place of the standard's."""
    return quantity(
        label, "%", help, above=0, most=50, usual=(10, 20), instrument="", off_template=True
    )


def chosen_failure(label: Text, unit: str, help: Text) -> Any:
    return quantity(label, unit, help, above=0, override=True, off_template=True)


def failure_basis() -> Any:
    how = _("The peak or, without one, the limit. Spikes are left out.")
    return result(_("failure taken at"), how=how)


def load_at_failure() -> Any:
    how = _("Less the zero load.")
    return result(_("load at failure"), "N", equation="P_f", how=how, working=True)


def final_water_content() -> Any:
    return result(_("final water content"), "%", TENTH, equation="w_f")


class ShearSpecimen(SoilSpecimen, LoggerFile):
    """A specimen that is loaded to failure."""

    specimen: str = specimen_name()
    final_water_content: float | None = quantities.final_water_content(off_template=True)
    failure_mode: str | None = text(
        _("mode of failure"),
        _("The shape of the failed specimen or of its shear surface, for the report."),
        off_template=True,
    )
    zero_load: float | None = quantity(
        _("zero load"),
        "N",
        _("The load that the soil does not carry. If empty, the one read before any movement."),
        symbol="P_0",
        off_template=True,
    )
    zero_displacement: float | None = quantity(
        _("zero displacement"),
        "mm",
        _("The reading at which loading began, in place of the one found from the curve."),
        override=True,
        off_template=True,
    )
    keep_spikes: bool = flag(
        _("keep spikes"),
        _("Yes uses readings that stand far off the curve, which are otherwise left out."),
        default=False,
        off_template=True,
    )


class Channel(NamedTuple):
    """A column of a series. A raw one, unlike a strain or a stress, may have a zero offset."""

    name: str
    values: Array
    raw: bool = True
    least: float = 0.0  # by which a spike stands out


@dataclass(frozen=True, eq=False)
class LoadingCurve:
    """Movement and force at every reading, counted from where loading began."""

    series: Series
    travel: Array
    force: Array
    used: Mask
    outliers: Mask
    from_rest: bool  # the first reading that is used is the start
    zero_load: float = 0.0
    checks: tuple[Check, ...] = ()
    zero_in_doubt: Cell | None = None  # of a first load that the soil may have carried

    def since_start(self, column: Array) -> Array:
        """A dial's readings less its zero."""
        return column - float(column[self.used.argmax()]) if self.from_rest else column

    def greatest(self, column: Array) -> int:
        """The reading, of those used, at which a column is furthest from zero."""
        return int(np.where(self.used, abs(column), -1).argmax())

    def cells(self, which: Mask) -> list[Cell | None]:
        """The cells of these readings, to click on a chart; none for a logger's thousands."""
        rows = np.flatnonzero(which)
        return [self.series.cell(index=int(row)) for row in rows] if len(rows) <= 200 else []


def load_curve(
    specimen: ShearSpecimen,
    series: Series,
    travel: Channel,
    force: Channel,
    *others: Channel | None,
) -> LoadingCurve:
    """Raises Refusal if these are not the readings of a specimen being loaded."""
    x, y, checks = travel.values, force.values, []
    if backwards := _runs_backwards(specimen, series, travel, force):
        message = _("Specimen {name}: the displacement dial runs backwards and was reversed.")
        checks.append(note("dial_reversed", message, series.cell(), name=specimen.specimen))
        x = -x
    checks += _other_columns(series, force)
    outliers = np.zeros(len(x), dtype=bool)
    if specimen.keep_spikes:
        message = _("Specimen {name}: all readings are used as asked, spikes too.")
        checks.append(note("overridden", message, name=specimen.specimen))
    else:
        outliers, found = find_outliers(
            series, travel._replace(values=x), [force, *filter(None, others)]
        )
        checks += found
    rows = np.flatnonzero(~outliers)
    checks += gauges.starts_again(series, travel.name, x, rows)
    checks += gauges.stuck(series, force.name, y) if force.raw else ()
    from_rest = starts_at_rest(x[rows], y[rows], travel.raw)
    first = 0
    if specimen.zero_displacement is not None and travel.raw:
        origin = -specimen.zero_displacement if backwards else specimen.zero_displacement
        if origin >= x[rows].max():
            message = _("Specimen {name}: no reading lies beyond the zero displacement. Lower it.")
            at = specimen.cell("zero_displacement")
            raise Refusal("impossible_value", message, at, name=specimen.specimen)
        first = int((x >= origin).argmax())
        from_rest = len(x) > 1 and (first > 0 or x[0] == origin)
    else:
        first = int(rows[_contact(x[rows], y[rows])]) if from_rest and travel.raw else 0
        origin = float(x[first]) if from_rest and travel.raw else 0.0
    zero = float(y[0]) if from_rest else 0.0
    zero = (zero if specimen.zero_load is None else specimen.zero_load) if force.raw else 0.0
    used = ~outliers & (np.arange(len(x)) >= first)
    # A load that stays level while the ram travels freely is proved not to be the soil's.
    unproved = specimen.zero_load is None and not first and zero > SEATING * y[used].max()
    doubt = series.cell(force.name) if unproved else None
    shown = -origin if backwards else origin
    checks += _zeros(specimen, series, force, shown, 0 if doubt else zero, first)
    if not from_rest and len(rows) > 1 and specimen.zero_displacement is None:
        checks += _late_start(specimen, series, x[rows])
    if not force.raw:
        checks += redundant.check_unused(specimen, "zero_load", _("load"))
    if not travel.raw:
        checks += redundant.check_unused(specimen, "zero_displacement", _("shortening"))
    if (y - zero)[used].max() <= 0:
        raise _no_load(specimen, series, force)
    return LoadingCurve(
        series, x - origin, y - zero, used, outliers, from_rest, zero, tuple(checks), doubt
    )


def _other_columns(series: Series, force: Channel) -> Iterator[Check]:
    """Stray readings among the times, and among ring readings that stand beside the loads."""
    dial = getattr(series, "ring_reading", None) if force.name == "load" else None
    if dial is not None and (row := columns.off_line(force.values, dial)) is not None:
        yield columns.stray_reading(series, "ring_reading", row)
    yield from columns.check_times(series)


def _runs_backwards(
    specimen: ShearSpecimen, series: Series, travel: Channel, force: Channel
) -> bool:
    x, y = travel.values, force.values
    if len(x) == 1:
        return False
    rise, fall = y.max() - y[0], y[0] - peaks.middle(y[1:])
    # Soil that starts under a load may peak soon and then soften to less than that.
    zero = specimen.zero_load if force.raw else 0.0
    softens = zero is not None and fall < y[0] - zero and rise > LEAST_RISE * fall
    if rise <= 0 or (fall > rise and not softens):
        raise _no_load(specimen, series, force)
    if not np.ptp(x):
        message = _("Specimen {name}: the displacement never changes. Check its column.")
        raise Refusal("impossible_value", message, series.cell(travel.name), name=specimen.specimen)
    rising = x[1 : max(int(y.argmax()), 5) + 1]  # later it may be wound back
    return bool((peaks.middle(rising) - x[0] or x[-1] - x[0]) < 0)


def _no_load(specimen: ShearSpecimen, series: Series, force: Channel) -> Refusal:
    message = _(
        "Specimen {name}: the load does not rise from its start. Check the first reading, the "
        "zero load and the sign: compression is positive."
    )
    return Refusal("no_load", message, series.cell(force.name), name=specimen.specimen)


def find_outliers(
    series: Series, travel: Channel, others: Sequence[Channel]
) -> tuple[Mask, list[Check]]:
    """The readings that are spikes in any channel, with a warning for each."""
    x = travel.values
    if len(x) < FEW:  # too few to show one up
        return np.zeros(len(x), dtype=bool), []
    outliers = peaks.spikes(np.arange(len(x)), x, 0.02 * peaks.middle(abs(x - x[0])))
    if outliers.any():  # steps may widen, so only a reading out of order is astray
        outliers[1:-1] &= (x[1:-1] < x[:-2]) | (x[1:-1] > x[2:])
        outliers[-1] &= x[-1] - x[0] > 4 * (x[-2] - x[0])
    if _ends_short(x - x[0], others[0].values - others[0].values[0]):
        outliers[-2:] = False, True
    checks = list(_spike_warnings(series, travel.name, outliers))
    rows = np.flatnonzero(~outliers)
    for channel in others:
        found = np.zeros(len(x), dtype=bool)
        found[rows] = peaks.spikes(x[rows], channel.values[rows] - channel.values[0], channel.least)
        checks += _spike_warnings(series, channel.name, found)
        outliers = outliers | found
    if not checks and len(x) <= MOST_TYPED:
        checks += (check for channel in others for check in _bumps(series, x, channel))
    return outliers, checks


def _ends_short(travel: Array, force: Array) -> bool:
    """Whether the last travel lies well back, though the load stayed on and the others run on."""
    step, before = travel[-2] - travel[-3], travel[-3] - travel[-4]
    back = travel[-1] < min(travel[-3], 0.8 * travel[-2]) and 0 < step <= 3 * before
    return bool(back and force[-1] > 0.9 * force[-2] > 0)


def _bumps(series: Series, x: Array, channel: Channel) -> Iterator[Check]:
    """A reading that is too near the curve to be left out as a spike, yet is not on it."""
    y = channel.values
    digit = np.diff(np.unique(y)).min(initial=np.inf)
    least = max(BUMP * np.ptp(y), channel.least, min(3 * digit, 0.1 * np.ptp(y)))
    # Against the root of the travel, a loading curve bends about evenly.
    if found := bump(np.sqrt(x - x.min()), y, least):
        yield columns.stray_reading(series, channel.name, found[0])


def _spike_warnings(series: Series, name: str, outliers: Mask) -> Iterator[Check]:
    rows, field = np.flatnonzero(outliers), fields_of(type(series))[name]
    for row in rows[:MOST_NAMED]:
        yield warning(
            "spike",
            _(
                '"{label}" is {found}, far off the curve around it, and this reading was left '
                'out. Check its decimal mark; if it is real, set "keep spikes" to yes.'
            ),
            series.cell(name, index=int(row)),
            label=field.label,
            found=Measure(float(getattr(series, name)[row]), field.unit),
        )
    if more := len(rows[MOST_NAMED:]):
        message = _('More spikes in "{label}" were left out: {count}. Check the instrument.')
        at = series.cell(name, index=int(rows[MOST_NAMED]))
        yield warning("spike", message, at, label=field.label, count=more)


def starts_at_rest(x: Array, y: Array, raw: bool) -> bool:
    """Whether the first reading was taken before any movement, whatever the dials showed."""
    if len(x) == 1:
        return False
    step = _first_step(x)
    if x[0] <= step / 5 or not raw:
        return bool(x[0] <= step / 5)
    if y[0] <= NO_LOAD * y.max():
        return True
    # A curve that came from the origin is no steeper after its first reading than before it.
    rise = (y.max() - y[0]) / 2
    run = peaks.value_at(y, x, y[0] + rise) - x[0]
    return bool(x[0] > 2 * step and rise * x[0] > 2 * y[0] * run)


def _first_step(x: Array) -> float:
    return float(x[(x > x[0]).argmax()] - x[0])


def _contact(x: Array, y: Array) -> int:
    """The last reading before the load picks up, if the ram travelled freely until then."""
    share = (y - y[0]) / max(y.max() - y[0], 1e-12)
    loaded = int((share > 0.1).argmax())
    if not loaded:
        return 0
    last = int(np.flatnonzero(share[:loaded] <= NO_LOAD)[-1])
    return last if x[last] - x[0] > (peaks.value_at(share, x, 0.1) - x[last]) / 2 else 0


def _zeros(
    specimen: ShearSpecimen, series: Series, force: Channel, origin: float, zero: float, first: int
) -> Iterator[Check]:
    name = specimen.specimen
    if zero:
        message = _("Specimen {name}: a seating or zero load of {load} was taken off every load.")
        at = specimen.cell("zero_load") or series.cell(force.name)
        yield note("zero_load", message, at, name=name, load=Measure(zero, "N"))
    if origin and specimen.zero_displacement is None:
        message = (
            _("Specimen {name}: the load picks up at {origin}; displacement is counted from there.")
            if first
            else _("Specimen {name}: displacement is counted from the first reading, {origin}.")
        )
        at = series.cell(index=first)
        yield note("zero_displacement", message, at, name=name, origin=Measure(origin, "mm"))


def _late_start(specimen: ShearSpecimen, series: Series, x: Array) -> Iterator[Check]:
    level = note if len(x) >= FEW and x[0] <= 2 * _first_step(x) else warning
    yield level(
        "no_zero_reading",
        _(
            "Specimen {name}: the first reading is already under load, so the dials were taken "
            "to start at zero. If they did not, add the reading from before loading."
        ),
        series.cell(),
        name=specimen.specimen,
    )


class Failure(NamedTuple):
    """A place on a curve, which may lie between two readings."""

    position: float = 0.0
    basis: Text | None = None  # None where only the failure point was entered

    def of(self, column: Array) -> float:
        row, part = int(self.position), self.position % 1
        return float(column[row] + part * (column[row + 1] - column[row]) if part else column[row])


def find_failure(
    specimen: ShearSpecimen, x: Array, y: Array, unit: str, limit: float, chosen: float | None
) -> Failure:
    """Where y is highest up to a limit of x, or where the sheet has chosen."""
    if len(x) == 1:
        return Failure()
    wanted = limit if chosen is None else chosen
    if wanted <= x[0] or (chosen is not None and chosen > x.max() * (1 + 1e-9)):
        raise Refusal(
            "failure_outside_readings",
            _(
                "Specimen {name}: failure is sought at {wanted}, but the readings run from {first} "
                "to {last}. Check their unit, or choose a point between them."
            ),
            specimen.cell_if_declared("failure_strain", "failure_displacement"),
            name=specimen.specimen,
            wanted=Measure(wanted, unit),
            first=Measure(x[0], unit),
            last=Measure(x.max(), unit),
        )
    rows = np.arange(len(x))
    if chosen is not None:
        return Failure(peaks.value_at(x, rows, min(chosen, x.max())), BY_HAND)
    top = peaks.peak(x, y, limit)
    reading = (x == top.x) & (y == top.y)
    position = float(reading.argmax()) if reading.any() else peaks.value_at(x, rows, top.x)
    return Failure(position, {"peak": PEAK, "limit": LIMIT, "end": END}[top.kind])


def no_peak(
    rules: Rules, specimen: ShearSpecimen, failure: Failure, reached: float, limit: float
) -> Iterator[Check]:
    """Checks a curve that has no peak. `reached` and `limit` are in percent."""
    if failure.basis != BY_HAND:
        rules.limit(FAILURE_REACHED).broken_by(failure.basis and failure.basis != END)
    if failure.basis == LIMIT:
        message = _("Specimen {name} has no peak by {limit}, so failure is taken there.")
        yield note("failure_at_limit", message, name=specimen.specimen, limit=Measure(limit, "%"))
    elif failure.basis == END:
        yield warning(
            "no_peak",
            _(
                "Specimen {name} was still gaining strength when the readings stop at {reached}. "
                "Its strength may be higher: shear past a peak, or to {limit}."
            ),
            name=specimen.specimen,
            reached=Measure(reached, "%", TENTH),
            limit=Measure(limit, "%"),
        )


def not_a_curve(series: Series, *names: str) -> Refusal:
    """The error for stresses without displacements."""
    if len(series) == 1:
        return series.missing(*names)
    message = _(
        'These rows are read as one specimen\'s curve, which needs "{label}". '
        'If each is a specimen of its own, number them in a column "specimen".'
    )
    label = fields_of(type(series))[names[0]].label
    return Refusal("missing_value", message, series.cell(), label=label)


def rate(time: Array | None, travel: Array, found: LoadingCurve, failure: Failure) -> float | None:
    """Travel a minute up to failure, from whichever of the readings were timed."""
    if time is None:
        return None
    time, travel = time[found.used], travel[found.used]
    timed = np.flatnonzero(~np.isnan(time[: int(failure.position) + 2]))
    if not len(timed):
        return None
    first, last = timed[0], timed[-1]
    start, origin = (time[first], travel[first]) if last > first else (0, 0)
    return (
        float(60 * (travel[last] - origin) / (time[last] - start)) if time[last] > start else None
    )


def stated_rate_checks(specimen: ShearSpecimen, name: str, found: float | None) -> Iterator[Check]:
    """Holds a stated rate against the one that the other readings give."""
    # A machine runs slower under load than it is set to.
    return redundant.check_value(specimen, name, found, RATE_SLACK * (found or 0))


def too_small(
    specimen: ShearSpecimen, name: str, size: Limit, particles: Limit, particle: float | None
) -> Iterator[Check]:
    """Holds a dimension against a least `size`, and a least count of the largest `particle`."""
    found = getattr(specimen, name)
    small = size.broken_by(found and TENTH(found))
    coarse = particles.broken_by(HUNDREDTH(found / particle) if found and particle else None)
    if small or coarse:
        due = max(size.least or 0, (particles.least or 0) * (particle or 0))
        message = (
            _('Specimen {name}: "{label}" is {found}, but at least {due} is due.')
            if due == size.least
            else _(
                'Specimen {name}: "{label}" is {found}, but {count} times the largest particle, '
                "{due}, is due. Use a larger specimen, or regrade the soil."
            )
        )
        yield warning(
            "specimen_too_small",
            message,
            specimen.cell(name),
            name=specimen.specimen,
            label=fields_of(type(specimen))[name].label,
            found=Measure(found, "mm"),
            due=Measure(due, "mm"),
            count=particles.least,
        )


def strength(specimen: ShearSpecimen, failure: Failure, stress: Array) -> float:
    """The stress at failure, of which corrections may have left nothing."""
    if (found := failure.of(stress)) <= 0:
        message = _(
            "Specimen {name} carries no stress at failure. Check its zero load, its corrections "
            "and where failure is taken."
        )
        raise Refusal("no_load", message, specimen.cell(), name=specimen.specimen)
    return found
