"""The `optlabs` command. Each subcommand is a module here, imported only when it is run."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from optlabs.cli.commands import parser
from optlabs.cli.options import language_for
from optlabs.core.console import print_any_character
from optlabs.core.errors import GraderFault, UsageError
from optlabs.core.translation import using_language
from optlabs.sandbox.private_token import token_from_environment

_FOR_PICTURES = ("jinja2", "markupsafe", "matplotlib", "cycler")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny
    # Imports and runs make many objects and little garbage, so searching for it seldom pays.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # jsonschema, under nbformat, would spend over a second on this optional grammar for IRIs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    print_any_character()
    try:
        arguments = parser(words[:1]).parse_args(words)
        with (
            token_from_environment() as arguments.moodle_token,  # most commands run student code
            using_language(language_for(arguments)),
        ):
            return arguments.run(arguments)
    except UsageError as error:
        message = str(error)
    except GraderFault as error:
        message = f"the grader failed, through no fault of the submission. {error}"
    except ModuleNotFoundError as error:
        message = _how_to_get((error.name or "").partition(".")[0])
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        message = f"{place}{error.strerror or error}. Check the path and its permissions."
    except UnicodeEncodeError as error:
        message = f"this system's locale cannot spell {error.object[:80]!r}. Set PYTHONUTF8=1."
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command to continue.", file=sys.stderr)
        return 130
    print(f"optlabs: {message}", file=sys.stderr)
    return 2


def _how_to_get(package: str) -> str:
    if package == "optlabs":
        return "a kit has only `check` and `report`: this command needs a full install of optlabs."
    wanted = "jinja2 matplotlib" if package in _FOR_PICTURES else package
    return f"this command needs {package}. Run: python -m pip install {wanted}"
