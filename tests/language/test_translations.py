import string
from collections import Counter

import translations


def placeholders(message):
    return {name for _text, name, _spec, _how in string.Formatter().parse(message) if name}


def test_every_message_is_translated():
    assert sorted(translations.messages().keys() - translations.translated().keys()) == []


def test_a_translation_keeps_its_values():
    pairs = translations.translated().items()
    assert [one for one, other in pairs if placeholders(one) != placeholders(other)] == []


def test_no_message_is_unused_or_translated_twice():
    counts = Counter(
        m for path in translations.PERSIAN.glob("*.po") for m in translations.read(path)
    )
    used = translations.messages()
    assert [message for message, count in counts.items() if count > 1 or message not in used] == []
