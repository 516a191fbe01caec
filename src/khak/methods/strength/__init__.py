"""Shear strength."""

from khak.core.text import Text, _

TITLE = _("Strength")
COMPRESSION, EXTENSION = _("compression"), _("extension")  # the ways of shearing a cylinder

_CU_EXTENSION = ("cu extension", "triaxial cu extension")
_CD_EXTENSION = ("cd extension", "triaxial cd extension")
_HAND_INSTRUMENTS = {
    **dict.fromkeys(("hand vane", "hand shear vane", "پره دستی"), "hand vane"),
    **dict.fromkeys(("torvane", "pocket vane"), "torvane"),
    **dict.fromkeys(
        ("pocket penetrometer", "hand penetrometer", "نفوذسنج جیبی"), "pocket penetrometer"
    ),
}
# Names of a test that also give one of its readings: its label and its value.
IMPLYING_NAMES = {
    **dict.fromkeys((*_CU_EXTENSION, *_CD_EXTENSION), ("loading", "extension")),
    **{name: ("instrument", instrument) for name, instrument in _HAND_INSTRUMENTS.items()},
}

# Each test's name, which also names its module, and what else people call it.
TESTS: dict[Text, tuple[str, ...]] = {
    _("direct shear"): ("shear box", "shearbox", "direct shear box", "جعبه برش"),
    _("unconfined compression"): (
        "unconfined",
        "ucs",
        "unconfined compressive strength",
        "تک محوری",
    ),
    _("triaxial uu"): ("uu", "uu triaxial", "unconsolidated undrained", "quick undrained triaxial"),
    _("triaxial cu"): ("cu", "cu triaxial", "ciu", "consolidated undrained", *_CU_EXTENSION),
    _("triaxial cd"): ("cd", "cd triaxial", "cid", "consolidated drained", *_CD_EXTENSION),
    _("laboratory vane"): (
        *("vane", "lab vane", "vane shear", "laboratory vane shear", "miniature vane", "برش پره"),
        *_HAND_INSTRUMENTS,
    ),
}
