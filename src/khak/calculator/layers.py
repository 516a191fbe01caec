"""A layer of ground, which may take its values from a tested sample."""

from collections.abc import Sequence
from typing import Any

from khak.calculator.topic import known
from khak.core.charts import Caption
from khak.core.checks import Check, Refusal
from khak.core.normalise import name_key
from khak.core.readings import Readings, Row, rewritten, text
from khak.core.text import _
from khak.project.details import Details
from khak.project.links import Linker
from khak.project.model import Project, Sample


class Layer(Row):
    name: str | None = text(_("layer"), _("A name for the chart."), also=("soil",))
    thickness: float | None = known("thickness", _("thickness"), "m", above=0)
    sample: str | None = text(
        _("tested sample"),
        _('Such as "BH1 U1": what is left empty is taken from its tests.'),
        also=("from sample",),
    )
    tested: Sample | None = None


def with_samples(given: Readings, project: Project | None) -> tuple[Any, list[Check]]:
    """The readings with their layers' linked values, and the notes that say so. Raises Refusal."""
    checks: list[Check] = []

    def borrow(layer: object) -> dict[str, object]:
        if not isinstance(layer, Layer) or not layer.sample:
            return {}
        sample = _sample(layer, project.samples if project else ())
        linker = Linker(lambda test, _name: [t for t in sample.tests if t.name == test], Details())
        values = {**linker(layer), "tested": sample}
        checks.extend(linker.checks.values())
        return values

    return rewritten(given, borrow), checks


def _sample(layer: Layer, samples: Sequence[Sample]) -> Sample:
    wanted = name_key(layer.sample).replace("/", "")
    found = [
        sample
        for sample in samples
        if wanted
        in (name_key(sample.sample).replace("/", ""), name_key(_name(sample)).replace("/", ""))
    ]
    if len(found) == 1:
        return found[0]
    message = (
        _('"{name}" fits several samples, or none. These were read: {samples}.')
        if samples
        else _('A layer names the sample "{name}". Give the project that holds it.')
    )
    known_samples = [_name(sample) for sample in found or samples][:20]
    raise Refusal(
        "unknown_sample", message, layer.cell("sample"), name=layer.sample, samples=known_samples
    )


def _name(sample: Sample) -> str:
    return " ".join(part for part in (sample.location, sample.sample) if part)


def layer_names(layers: Sequence[Layer], across: Sequence[float]) -> list[Caption]:
    """Each layer's name at its middle, beside the given place across the chart."""
    captions, top = [], 0.0
    for layer, x in zip(layers, across, strict=True):
        thickness = layer.thickness or 0.0
        if layer.name:
            captions.append(
                Caption(x, top + thickness / 2, layer.name, "left" if x == max(across) else "right")
            )
        top += thickness
    return captions
