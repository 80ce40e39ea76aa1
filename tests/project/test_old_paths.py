"""The modules of release 1.1.0 can still be imported under their old paths."""

import importlib
from pathlib import Path

import pytest

from optlabs.compat.old_paths import MOVED, RENAMED

MODULES = (Path(__file__).parent / "version_1_1/modules.txt").read_text().split()


def test_every_old_module_can_be_imported():
    assert [importlib.import_module(name).__name__ for name in MODULES] == MODULES
    assert callable(importlib.import_module("optlabs.authoring").formula_hints)


def test_the_table_leads_to_modules_and_names_that_exist():
    for places in MOVED.values():
        assert all(importlib.import_module(f"optlabs.{place}").__file__ for place in places.split())
    for old, current in RENAMED.items():
        module, name = old.split(":")
        found = getattr(importlib.import_module(f"optlabs.{module}"), name)
        places = MOVED.get(module, module).split()
        names = (vars(importlib.import_module(f"optlabs.{place}")) for place in places)
        assert found is next(each[current] for each in names if current in each)


def test_an_old_path_gives_the_same_objects_and_no_others():
    from optlabs.core.shapes import Shape as ThroughAModule

    from optlabs.authoring import result_hints
    from optlabs.authoring.hints import result_hints as through_a_package
    from optlabs.core.model.shapes import Shape

    assert (through_a_package, ThroughAModule) == (result_hints, Shape)
    with pytest.raises(ImportError):
        from optlabs.core.shapes import nothing  # noqa: F401
