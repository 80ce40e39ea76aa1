"""For maintainers: `python -m optlabs.regenerate [LAB]...` rewrites the generated files.

They are the stubs in student_template/, the catalogues of translations, and each language's
tables and figures in the handouts.
"""

import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path

from babel.messages import Catalog
from matplotlib.figure import Figure
from matplotlib.text import Text

from optlabs.catalogues.extraction import lab_messages, package_messages
from optlabs.catalogues.files import update
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose, installed_labs
from optlabs.core.storage import write_file
from optlabs.core.translation import ENGLISH, LOCALE, current_language, using_language
from optlabs.reports.figures import HEIGHT, WIDTH, encode, styled
from optlabs.reports.handout_tables import with_current_tables

PACKAGE = "optlabs"  # stands for the package's own catalogue among the labs' names


def _translations(folder: Path, only: str | None) -> list[str]:
    found = [only] if only else sorted(path.stem for path in folder.glob("*.po"))
    return [language for language in found if language != ENGLISH]


def _update_catalogues(folder: Path, only: str | None, messages: Callable[[], Catalog]) -> None:
    for language in _translations(folder, only):
        path = folder / f"{language}.po"
        if count := update(path, messages()):
            print(f"{path}: messages to translate or to review: {count}")


def _drawn(lab: Lab, index: int) -> tuple[Figure, list[str]]:
    figure = Figure((WIDTH, HEIGHT), layout="constrained")
    lab.module("draw_images").IMAGES[index](figure)
    return figure, [text.get_text() for text in figure.findobj(Text)]


def _draw_images(lab: Lab, folder: Path) -> None:
    """A language gets its own copy only of a figure that has translated words in it."""
    is_english = current_language() == ENGLISH
    for index, draw in enumerate(lab.module("draw_images").IMAGES):
        path = folder / ("" if is_english else current_language()) / f"{draw.__name__}.png"
        with styled():
            figure, words = _drawn(lab, index)
            with using_language(ENGLISH):
                is_needed = is_english or words != _drawn(lab, index)[1]
            if is_needed:
                write_file(path, encode(figure, "png"))
            else:
                path.unlink(missing_ok=True)


def regenerate(lab: Lab, language: str | None = None, figures: bool = True) -> None:
    """Rewrite the lab's files in one language, or in all that it has."""
    home = Path(str(lab.folders[0]))
    _update_catalogues(home / "locale", language, lambda: lab_messages(lab))
    if lab.is_built_in:
        checkout = Path(str(lab.reference)).parent.parent
        write_file(checkout / "student_template" / f"{lab.name}.py", lab.template())
    for each in [language] if language else [ENGLISH, *_translations(home / "locale", None)]:
        with using_language(each):
            if each == ENGLISH or lab.handout_name != "handout.md":
                write_file(home / lab.handout_name, with_current_tables(lab))
            if figures and lab.file("draw_images.py"):
                _draw_images(lab, home / "images")


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m optlabs.regenerate", description=__doc__)
    purpose = f"a lab, the folder of your own lab, or {PACKAGE} for the package; default: all"
    parser.add_argument("labs", nargs="*", metavar="LAB", help=purpose)
    parser.add_argument("--language", help="only this language, which may be a new one")
    parser.add_argument("--no-figures", action="store_true", help="skip the slow part")
    arguments, labs = parser.parse_args(argv), installed_labs()
    for name in arguments.labs or [PACKAGE, *labs]:
        if name == PACKAGE:
            folder = Path(str(LOCALE))
            _update_catalogues(folder, arguments.language, lambda: package_messages(labs.values()))
            continue
        folder = Path(name).resolve()
        is_own = name not in labs and (folder / "reference.py").is_file()
        lab = Lab(folder.name, (folder,), folder / "reference.py") if is_own else choose(labs, name)
        regenerate(lab, arguments.language, not arguments.no_figures)


if __name__ == "__main__":
    try:
        main()
    except UsageError as error:
        sys.exit(str(error))
