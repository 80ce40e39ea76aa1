"""For maintainers: `python -m optlabs.regenerate [LAB]...` rewrites the generated files.

They are the stubs in student_template/ and the handouts' images and tables.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from optlabs.core.labs import Lab, choose, installed_labs
from optlabs.core.storage import write_file
from optlabs.reports.figures import HEIGHT, WIDTH, encode, styled
from optlabs.reports.handout_tables import with_current_tables


def regenerate(lab: Lab) -> None:
    checkout = Path(str(lab.reference)).parent.parent
    write_file(checkout / "student_template" / f"{lab.name}.py", lab.template())
    write_file(Path(str(lab.file("handout.md"))), with_current_tables(lab))
    for draw in lab.module("draw_images").IMAGES:
        with styled():
            figure = Figure((WIDTH, HEIGHT), layout="constrained")
            draw(figure)
            path = Path(str(lab.folders[0]), "images", f"{draw.__name__}.png")
            write_file(path, encode(figure, "png"))


if __name__ == "__main__":
    labs = installed_labs()
    for name in sys.argv[1:] or labs:
        regenerate(choose(labs, name))
