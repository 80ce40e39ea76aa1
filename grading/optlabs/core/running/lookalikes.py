"""Names that look the same but are not, because a Cyrillic letter was typed for its Latin twin."""

from collections.abc import Iterable

from optlabs.core.translation import tr

_TO_LATIN = str.maketrans("аекорсухіјѕАВЕКМНОРСТУХ", "aekopcyxijsABEKMHOPCTYX")


def lookalike_note(wanted: Iterable[str], known: Iterable[str]) -> str:
    """A sentence on the first wanted name that is unknown but looks like a known one, or ""."""
    known = set(known)
    twins = {name.translate(_TO_LATIN): name for name in known}
    for name in wanted:
        if name not in known and (twin := twins.get(name.translate(_TO_LATIN))):
            mixed = name if not name.isascii() else twin
            letter = next(each for each in mixed if ord(each) in _TO_LATIN)
            return tr(
                'The name {name} is typed with the Cyrillic letter "{letter}", which only looks '
                'like the Latin "{latin}". Type the name again in the English layout.',
                name=mixed,
                letter=letter,
                latin=letter.translate(_TO_LATIN),
            )
    return ""
