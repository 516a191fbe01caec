"""khak learn"""

import sys
from functools import partial
from pathlib import Path

from khak.cli import options
from khak.cli.options import (
    EXISTING_FILE,
    argument,
)
from khak.cli.parsing import command
from khak.cli.projects import print_json
from khak.cli.reporting import kind_of
from khak.core.checks import Refusal
from khak.core.text import _
from khak.formats.output import write_whole
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.reader.discover.files import Disk


@command(_("Write the mapping of your own form, from one copy that is filled in."))
@argument("file", _("A filled form: .xlsx, .xls, .ods or .csv."), type=EXISTING_FILE)
@options.output(_("The .toml file to write."), required=True)
@options.as_json
@options.lang
def learn(file: Path, output: Path, as_json: bool, lang: Language) -> None:
    from khak.cli.questions import Interview
    from khak.reader.forms.learn import learn as learnt
    from khak.report.blocks import Paragraph
    from khak.report.learnt_form import learnt_blocks, learnt_json, unproved_in
    from khak.report.terminal import show

    locale = Locale(lang)
    kind_of(output, [".toml"])
    again = partial(learnt, str(file), Disk().read(str(file)))
    interview = Interview(again(()), again, locale)
    _refuse_edited(output, interview.form.mapping)
    is_attended = (
        not as_json and sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()
    )
    if is_attended:
        interview.ask()
    if not as_json:
        show(learnt_blocks(interview.form), locale)
    if is_attended:
        interview.confirm()
    form = interview.form
    write_whole(output, form.mapping.encode(), [file])
    if as_json:
        print_json(learnt_json(form, locale))
        return
    show([Paragraph(question.text, _("Left open")) for question in form.questions], locale)
    message = _("{path} is written. Give it with --form to read copies of this form.")
    print(locale.format(message.fill(path=str(output))))
    if any(map(unproved_in, form.tests)):
        message = _(
            'Check what it lists as "unproved", and delete that line: until then khak warns.'
        )
        print(locale.format(message))


def _refuse_edited(output: Path, mapping: str) -> None:
    """A mapping that is just as it would be written holds nobody's work."""
    if output.is_file() and Disk().read(str(output)).strip() not in (b"", mapping.encode().strip()):
        message = _("{path} exists, and may hold your changes. Choose another name.")
        raise Refusal("form_exists", message, path=str(output))
