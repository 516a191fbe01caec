"""Where AGS3 keeps what AGS4 has under other groups and headings."""

# An AGS3 group, the AGS4 groups that its rows feed, and the headings that were renamed on the way.
# fmt: off
RENAMED: dict[str, dict[str, dict[str, str]]] = {
    "CLSS": {
        "LNMC": {"NMC": "MC"}, "LDEN": {"NMC": "MC"}, "LPDN": {"PD": "PDEN"}, "LLPL": {},
        "LSLT": {}},
    "GRAD": {"GRAT": {}},
    "CBRT": {"CBRT": {"BOT": "BASE"}},
    "CONG": {"CONG": {"DIA": "SDIA"}},
    "TRIG": {"TRIG": {}, "TREG": {}},
    "TRIX": {"TRIT": {"MC": "IMC"}, "TRET": {"MC": "IMC", "SLEN": "LEN"}},
    "PTST": {"PTST": {"DIA": "DIAM"}},
}
# fmt: on

# One CLSS row holds several tests. It holds each of these only if it has one of these values.
SIGNS = {
    "LNMC": ("MC",),
    "LDEN": ("BDEN", "DDEN"),
    "LPDN": ("PDEN",),
    "LLPL": ("LL", "PL"),
    "LSLT": ("SLIM",),
}
