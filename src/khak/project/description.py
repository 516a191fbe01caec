"""What the words that describe a soil rule out. They are loosely used, so the limits are wide."""

import math
import re
from collections.abc import Iterator, Sequence

from khak.core.checks import Check, warning
from khak.core.normalise import plain_text
from khak.core.results import Result, outputs_of
from khak.core.rounding import Figures, Measure
from khak.core.text import _
from khak.project.header import Header

_DRY = {"dry", "dried", "desiccated", "خشک"}
_WET = {"wet", "saturated", "waterlogged", "خیس", "اشباع"}
_CLAY = {"clay", "رس"}
_FINE = _CLAY | {"silt", "peat", "mud", "loam", "لای", "سیلت", "تورب", "پیت", "لجن"}
_GRANULAR = {"sand", "gravel", "ماسه", "شن"}
_COARSE = _GRANULAR | {"cobble", "rock", "stone", "limestone", "sandstone", "aggregate"}
_COARSE |= {"سنگ", "سنگدانه", "شنی"}
_SOILS = _FINE | _COARSE
# These count only where no soil is named: "ماسه نرم" is a fine sand.
_HINTS = {"soft", "moist", "clayey", "peaty", "نرم", "مرطوب", "رسی", "سیلتی"}
_LESSER = {"trace", "traces", "little", "some", "no", "without", "بدون", "کمی"}
_SORTED = {"clean", "uniform", "washed", "تمیز", "یکنواخت", "شسته"}
_OPEN = {"medium", "coarse", "gravel", "متوسط", "درشت", "شن"}
# The starts of words for what fills a sand's voids.
_FILLING = re.compile(
    "clay|silt|loam|mud|peat|organic|till|fines|cement|benton|lime|marl|chalk|kaolin|ash|mix"
    "|[sg][mc]$|رس|سیلت|لای|ریزدانه|سیمان|بنتونیت|آهک|مخلوط"
)

# The undrained strengths in kPa that a clay's consistency allows, far beyond its usual scale.
_CONSISTENCY = {
    **dict.fromkeys(("soft", "نرم"), (0, 150)),
    "firm": (10, 300),
    **dict.fromkeys(("stiff", "hard", "سفت", "سخت"), (20, math.inf)),
}
_REMADE = re.compile("remo|recon|(re)?compact|disturb|slurry|soak|بازساز|متراکم|خورده")

Ranges = dict[str, tuple[float, float]]  # by the name of a result, in its unit


def holds_water(header: Header) -> bool:
    """Whether a soil's description rules out a water content under 1 %."""
    words = _words(header.description)
    if _DRY.intersection([*words, *_words(header.preparation), *_words(header.specimen_condition)]):
        return False
    main = _main_soil(words)
    return main in _FINE or not (_WET if main else _WET | _HINTS).isdisjoint(words)


def description_checks(result: Result, header: Header) -> Iterator[Check]:
    """Finds a wrong unit or mass that nothing else on the sheet repeats."""
    if not header.description or header.additive:
        return
    words = _words(header.description)
    ranges = _ranges(words) | ({} if _is_remoulded(result, header) else _strength(words))
    for name, (least, most) in ranges.items():
        output, found = outputs_of(type(result)).get(name), getattr(result, name, None)
        if output and output.headline and found is not None and not least <= found <= most:
            yield warning(
                "unlike_description",
                _(
                    '"{label}" is {found}, which does not suit the soil that is described. Check '
                    "the readings, their units and the description."
                ),
                header.cell("description"),
                label=output.label,
                found=Measure(found, output.unit, Figures(2)),
            )


def _ranges(words: Sequence[str]) -> Ranges:
    main = _main_soil(words)
    if main in _CLAY and _COARSE.isdisjoint(words):
        return {"permeability": (0, 1e-5)}
    if main not in _GRANULAR or any(map(_FILLING.match, words)):
        return {}
    if _SORTED.isdisjoint(words):
        return {"permeability": (1e-8, math.inf)}
    is_open = _OPEN.intersection(words) and {"fine", "ریز", "dense"}.isdisjoint(words)
    return {"fines": (0, 25), "permeability": (1e-5 if is_open else 1e-6, math.inf)}


def _strength(words: Sequence[str]) -> Ranges:
    named = [_CONSISTENCY[word] for word in words if word in _CONSISTENCY]
    if not named or _main_soil(words) not in _CLAY:
        return {}
    least, most = zip(*named, strict=True)
    return {"undrained_strength": (min(least), max(most))}


def _is_remoulded(result: Result, header: Header) -> bool:
    """The consistency is that of the ground, which such a specimen no longer has."""
    said = (header.description, header.preparation, header.specimen_condition)
    specimens = getattr(result, "specimens", None) or [result]
    return any(_REMADE.match(word) for text in said for word in _words(text)) or all(
        getattr(one, "remoulded", False) for one in specimens
    )


def _main_soil(words: Sequence[str]) -> str | None:
    """The first that is named: "silty sand with clay" is a sand."""
    named = (
        word
        for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False)
        if word in _SOILS and before not in _LESSER and after not in ("free", "دار")
    )
    return next(named, None)


def _words(text: str | None) -> list[str]:
    if not text:
        return []
    found = re.findall(r"[^\W\d]+", plain_text(text.replace("\u200c", " ")).casefold())
    return [
        word[:-1] if word[:-1] in _SOILS and word[-1] == "s" else word
        for word in found
        if word != "of"
    ]
