"""khak guide"""

from collections.abc import Sequence

from rich.markdown import Markdown

from khak import guides
from khak.cli import options
from khak.cli.options import argument
from khak.cli.parsing import command, wrong_call
from khak.core.method import AnyMethod
from khak.core.text import _
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.methods import catalogue
from khak.reader.labels.names import Names, test_names
from khak.report.blocks import Block, Paragraph, Table, TableColumn
from khak.report.terminal import Terminal


@command(_("List the tests, or explain how to run one."))
@argument("test", _("A test's name, in either language."), nargs=-1)
@options.lang
def guide(test: Sequence[str], lang: Language) -> None:
    locale = Locale(lang)
    terminal = Terminal(locale)
    if not test:
        terminal.show(_offer())
        return
    method = _method(" ".join(test))
    terminal.banner(method.title, about=method.standards)
    terminal.console.print(Markdown(guides.guide(method.name, lang).markdown))
    if method.not_covered:
        terminal.console.line()
        terminal.show([Paragraph(_("khak leaves out: {what}").fill(what=method.not_covered))])


def _method(asked: str) -> AnyMethod:
    if (name := test_names().find(asked)) and name in catalogue.TESTS:
        return catalogue.method(name)
    message = _('khak has no test called "{name}". Is it "{nearest}"?')
    nearest = Names(catalogue.TESTS.items()).nearest(asked)
    raise wrong_call(message.fill(name=asked, nearest=nearest))


def _offer() -> list[Block]:
    columns = [TableColumn(_("kind of test")), TableColumn(_("name to type"))]
    return [
        *(
            Table(columns, [(m.title, m.name) for m in map(catalogue.method, names)], family)
            for family, names in catalogue.FAMILIES.items()
        ),
        Paragraph(_("For the steps of one, add its name: khak guide compaction")),
    ]
