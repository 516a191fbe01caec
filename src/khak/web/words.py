"""The page's own texts, extracted from each `t("...")` of its scripts."""

import json
import re
from functools import cache
from pathlib import Path

from khak.core.text import Text

PAGE = Path(__file__).with_name("page")
_MARKED = re.compile(r'\bt\(\s*("(?:[^"\\]|\\.)*")')


@cache
def page_words() -> tuple[Text, ...]:
    scripts = (path.read_text(encoding="utf-8") for path in PAGE.rglob("*.js"))
    marked = {json.loads(text) for script in scripts for text in _MARKED.findall(script)}
    return tuple(map(Text, sorted(marked)))
