"""Wrong solutions: (what, edits of the reference or a whole body, its hint, its row)."""

from optlabs.audit.slips import path_slips
from optlabs.audit.subjects import mistakes_of, skeletons_of

MISTAKES = [
    *mistakes_of(
        "tuning",
        ("returns a constant", "return 0.1, 0.9", None, "nothing"),
        ("does not square beta", {"left)) ** 2": "left))"}, "beta_not_squared", "slip"),
        ("tunes gradient descent", "return 2 / (low + high), 0.0", None, "idea"),
    ),
    *path_slips("heavy_ball", max_iter=200),
    *mistakes_of(
        "heavy_ball",
        ("is gradient descent", {"beta * move - ": "-"}, "no_momentum", "other"),
        ("keeps the whole move", {"beta * move": "move"}, "whole_move", "idea"),
        ("adds the gradient", {"- step * slope": "+ step * slope"}, "uphill", "slip"),
    ),
    *skeletons_of("heavy_ball", ("takes one step", "x = x0 - grad(x0) / high\nreturn x, [x0, x]")),
]
