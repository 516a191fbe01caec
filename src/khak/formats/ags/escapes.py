r"""Text beyond ASCII, which AGS forbids, as escapes that lose nothing: خ is \u062e."""

import re

# In TRAN_REM. Only a file that says this is unescaped: in any other a backslash is a backslash.
NOTICE = "Characters outside ASCII are written as Unicode escapes: a backslash, u, 4 hex digits."

_FOREIGN = re.compile(r"[^ -~]|\\(?=u[0-9a-f]{4})")
_ESCAPES = re.compile(r"(?:\\u[0-9a-f]{4})+")


def escaped(text: str) -> str:
    def units(found: re.Match[str]) -> str:
        return "\\u" + found[0].encode("utf-16-be", "replace").hex(" ", 2).replace(" ", "\\u")

    return _FOREIGN.sub(units, text)


def unescaped(text: str) -> str:
    def letters(found: re.Match[str]) -> str:
        return bytes.fromhex(found[0].replace("\\u", "")).decode("utf-16-be", "replace")

    return _ESCAPES.sub(letters, text)
