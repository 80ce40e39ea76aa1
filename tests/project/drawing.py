"""Drawing a picture in a test, and reading what is in it."""

import logging
from dataclasses import dataclass

import pytest
from matplotlib.axes import Axes

from optlabs.reports import pictures


@dataclass
class Drawing:
    axes: Axes
    caption: str

    @property
    def labels(self):
        return self.axes.get_legend_handles_labels()[1]

    def artist(self, label):
        return self.axes.get_legend_handles_labels()[0][self.labels.index(label)]


def opened(picture):
    return picture and Drawing(picture.uri, picture.caption)


@pytest.fixture(autouse=True)
def strict_pictures(monkeypatch, caplog):
    """A picture keeps its axes in place of an image, and an error inside it fails the test."""
    monkeypatch.setattr(pictures, "data_uri", lambda figure, _kind: figure.axes[0])
    caplog.set_level(logging.INFO, pictures.log.name)
    yield
    for record in caplog.get_records("call"):
        if record.name == pictures.log.name:
            raise record.exc_info[1]
