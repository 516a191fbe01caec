"""Results with no readings behind them, each held against its sample and its neighbours."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from khak.audit import expectations, permeability, shifts
from khak.audit.evidence import Evidence, Scatter, Span, finding_against, is_supported
from khak.audit.expectations import natural_waters, positive, weighed
from khak.audit.findings import COLUMNS, FRACTION, Finding, cited, contradiction, out_of_line
from khak.audit.ground import LEAST_PEERS, Ground, Profile, Value, depth_of
from khak.audit.slips import Slip, explained
from khak.audit.source import FileText
from khak.core.text import _
from khak.formats.ags.rows import NON_PLASTIC, StatedNumber
from khak.reader.ags.reported_tests import ReportedTest, grouped

SAME_SOIL = 0.5  # m between specimens of one sample that can be compared
MOST_RELATED = 20  # tests of one sample that are compared
LARGEST_FRACTION = 1.5  # a water content in a column of fractions

Found = Iterator[tuple[ReportedTest, Finding]]


class Outliers:
    """The search through one file's tests, of which none has a finding yet."""

    def __init__(self, tests: Sequence[ReportedTest], ground: Ground, text: FileText):
        self._tests, self._ground, self._text = tests, ground, text
        self._groups = grouped(tests, lambda test: test.group)
        self._samples = grouped(tests, lambda test: test.sample)
        self._faulty: set[ReportedTest] = set()

    def findings(self) -> Found:
        """At most one for a test, which is then no evidence for others."""
        searches = (
            self._shifted,
            self._exchanged,
            self._limits,
            self._waters,
            self._strengths,
            self._optima,
        )
        for search in (*searches, self._twins, self._permeabilities):
            for test, finding in search():
                if test not in self._faulty:
                    self._faulty.add(test)
                    yield test, finding

    def _related(self, test: ReportedTest) -> list[ReportedTest]:
        depth = depth_of(test) or 0
        return [
            other
            for other in self._samples[test.sample][:MOST_RELATED]
            if other not in self._faulty and abs((depth_of(other) or 0) - depth) <= SAME_SOIL
        ]

    def _values(self, group: str, name: str) -> list[Value]:
        tests = self._groups.get(group, [])
        return [Value(t, f) for t in tests for line in t.lines for f in positive(line, name)]

    def _held(self, value: Value, evidence: Sequence[Evidence]) -> Found:
        if finding := finding_against(value.figure, evidence, self._text):
            yield value.test, finding

    def _shifted(self) -> Found:
        def other_water(value: Value) -> StatedNumber | None:
            related = (
                t for t in self._related(value.test) if t.general.cell != value.test.general.cell
            )
            return next((water for test in related for _line, water in natural_waters(test)), None)

        def plastic_limit(value: Value) -> StatedNumber | None:
            limits = expectations.limits_of(self._related(value.test))
            return limits[1] if limits else None

        waters, liquids = self._values("LNMC", "MC"), self._values("LLPL", "LL")
        liquids = [value for value in liquids if "PI" not in value.test.general.figures]
        for values, partner in (
            (waters, other_water),
            (liquids, plastic_limit),
            (waters, plastic_limit),
        ):
            yield from shifts.against_samples([shifts.Paired(*v, partner(v)) for v in values])

    @cached_property
    def _ratios(self) -> Scatter | None:
        """The file's liquid limits over its plastic limits."""
        pairs = (positive(test.general, "LL", "PL") for test in self._groups.get("LLPL", []))
        ratios = [pair[0].value / pair[1].value for pair in pairs if pair]
        return Scatter.of(ratios, 0.1) if len(ratios) >= LEAST_PEERS else None

    def _exchanged(self) -> Found:
        """A water content and a liquid limit that are side by side, each in the other's place."""
        for test, water in self._values("LNMC", "MC"):
            for other in self._related(test):
                pair = positive(other.general, "LL", "PL")
                if not pair or pair[0].cell != water.cell or water.value < 1.25 * pair[0].value:
                    continue
                liquid, plastic = pair
                likely = expectations.of_liquid_limit(plastic, self._ratios).likely
                typed = self._text.typed(liquid)
                if liquid.value < likely.low and likely.holds(water.value) and typed:
                    cause = COLUMNS.fill(headings=sorted((water.heading, liquid.heading)))
                    what = out_of_line(water, [cited(liquid), cited(plastic)])
                    finding = contradiction(water, what, cause, water.value / liquid.value)
                    slip = Slip(water, water._replace(value=liquid.value), typed, cause)
                    if "PI" not in other.general.figures and not self._ground.soil(test).erratic:
                        self._faulty.add(other)
                        yield test, explained(finding, slip)

    def _limits(self) -> Found:
        pairs = {
            t: p for t in self._groups.get("LLPL", []) if (p := positive(t.general, "LL", "PL"))
        }
        for name, partner, expected in (
            ("LL", 1, expectations.of_liquid_limit),
            ("PL", 0, expectations.of_plastic_limit),
        ):
            values = self._values("LLPL", name)
            profile = Profile(values, self._ground)
            for value in values:
                pair = pairs.get(value.test)
                if pair and "PI" in value.test.general.figures:  # which has checked them
                    continue
                if NON_PLASTIC in value.test.general.words.values():  # silt among clays
                    continue
                own = [expected(pair[partner], self._ratios)] if pair else []
                if is_supported(value.figure, own) or profile.is_like_next(value):
                    continue
                if not self._ground.soil(value.test).erratic:
                    yield from self._held(value, [*own, *profile.evidence(value)])

    def _waters(self) -> Found:
        rows = [(line, Value(t, water)) for t in self._tests for line, water in natural_waters(t)]
        profile = Profile([value for _line, value in rows], self._ground)
        fractions = set()
        for value in (value for line, value in rows if not weighed(line)):
            own = partial(expectations.of_water, value.figure, self._related(value.test))
            plain, water = list(own(False)), value.figure.value
            if is_supported(value.figure, plain) or (
                all(item.utmost.holds(water) for item in plain) and profile.is_like_next(value)
            ):
                continue
            evidence = [*own(self._ground.soil(value.test).erratic), *profile.evidence(value)]
            for test, finding in self._held(value, evidence):
                if finding.cause == FRACTION:
                    fractions.add(finding.stated.heading)
                yield test, finding
        for heading in sorted(fractions):
            yield from self._fractions([v for _line, v in rows if v.figure.heading == heading])

    def _fractions(self, column: list[Value]) -> Found:
        """The rest of a column of fractions, whose values support each other."""
        small = [value for value in column if value.figure.value < LARGEST_FRACTION]
        if len(small) >= 0.8 * len(column):
            source = _("the percentages that other tests call for in this column")
            for value in small:
                meant = Span(99 * value.figure.value, 101 * value.figure.value)
                yield from self._held(value, [Evidence(source, meant, meant)])

    def _strengths(self) -> Found:
        checked = {value.figure.cell for value in self._values("TRIG", "CU")}
        for value in (*self._values("TRIG", "DEVF"), *self._values("LUCT", "UCS")):
            if value.figure.cell not in checked:
                related = self._related(value.test)
                yield from self._held(
                    value, [*expectations.of_strength(value.figure, value.test, related)]
                )

    def _optima(self) -> Found:
        for value in self._values("CMPG", "MCOP"):
            evidence = [*expectations.of_optimum(value.test, self._related(value.test))]
            if len(value.test.points) >= 3:  # which have checked it: only another soil can be wrong
                evidence = [e._replace(likely=Span(0, 0), possible=e.utmost) for e in evidence]
            yield from self._held(value, evidence)

    def _twins(self) -> Found:
        """Of two that disagree, the one further from the file's median is doubted."""
        for group, names, likely, possible in (
            ("CBRG", ("MCT", "MCBT"), 1.2, 1.7),
            ("CBRG", ("TOP", "BASE"), 1.8, 6.0),
        ):
            tests = self._groups.get(group, [])
            pairs = [(t, pair) for t in tests for p in t.points if (pair := positive(p, *names))]
            if not pairs:
                continue
            usual = Scatter.of([f.value for _test, pair in pairs for f in pair], 0).within(0)
            for test, pair in pairs:
                twin, odd = sorted(pair, key=lambda figure: usual.beyond(figure.value))
                item = expectations.of_twin(twin, likely, possible)
                yield from self._held(Value(test, odd), [item])

    def _permeabilities(self) -> Found:
        values = self._values("PTST", "K")
        kinds = grouped(
            values,
            lambda v: permeability.likeness(self._related(v.test), self._ground.soil(v.test)),
        )
        for kind, alike in kinds.items():
            peers = None if kind is None else permeability.by_peers([v.figure.value for v in alike])
            for value in alike:
                erratic = self._ground.soil(value.test).erratic
                own = permeability.of_permeability(self._related(value.test), erratic)
                yield from self._held(value, [*own, *([peers] if peers else [])])
