"""Keeps the Persian catalogues in step with the source.

python tools/translations.py missing PATH...   print the untranslated messages of these modules
python tools/translations.py add NAME < JSON   add {"English": "Persian"} pairs to fa/NAME.po
python tools/translations.py tidy              refile every message and drop the unused
"""

import ast
import json
import sys
from collections import defaultdict
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from khak.web.words import page_words

SOURCE = Path(__file__).resolve().parents[1] / "src" / "khak"
PAGE = SOURCE / "web" / "page"
PERSIAN = SOURCE / "language" / "fa"
HEADER = 'msgid ""\nmsgstr ""\n"Language: fa\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'


def messages(*paths):
    """Each message marked with _() or, in the page's scripts, t(), and the modules that use it."""
    found = defaultdict(list)
    for path in map(Path.resolve, map(Path, paths or [SOURCE])):
        for module in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
            for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "_":
                    found[ast.literal_eval(node.args[0])].append(module)
        if PAGE.is_relative_to(path):
            for text in page_words():
                found[str(text)].append(PAGE)
    return found


def read(path):
    with path.open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def translated():
    return {k: v for path in sorted(PERSIAN.glob("*.po")) for k, v in read(path).items() if v}


def write(path, pairs):
    catalog = Catalog(locale="fa")
    for english, persian in sorted(pairs.items()):
        catalog.add(english, persian).flags.clear()
    draft = path.with_suffix(".part")
    with draft.open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, catalog, width=100, omit_header=True)
    draft.replace(path)


def _part(folders):
    if folders[0] != "methods":
        return folders[0]
    return "methods" if folders[1:2] in ((), ("shared",)) else folders[1]


def home(modules):
    """The catalogue for a message: its package's or family's, or `shared` if several use it."""
    folders = {module.relative_to(SOURCE).parent.parts or ("api",) for module in modules}
    homes = {_part(parts) for parts in folders}
    return homes.pop() if len(homes) == 1 else "shared"


def missing(*paths):
    known = translated()
    wanted = {message: "" for message in messages(*paths) if message not in known}
    print(json.dumps(wanted, ensure_ascii=False, indent=0))


def add(name):
    path = PERSIAN / f"{name}.po"
    own = read(path) if path.exists() else {}
    elsewhere = translated().keys() - own.keys()
    write(path, own | {k: v for k, v in json.load(sys.stdin).items() if k not in elsewhere})


def tidy():
    known, files = translated(), defaultdict(dict)
    for message, modules in messages().items():
        if message in known:
            files[PERSIAN / f"{home(modules)}.po"][message] = known[message]
    for path, pairs in files.items():
        write(path, pairs)
    for path in set(PERSIAN.glob("*.po")) - files.keys():
        path.unlink()


if __name__ == "__main__":
    commands = {"missing": missing, "add": add, "tidy": tidy}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](*sys.argv[2:])
