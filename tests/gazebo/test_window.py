"""What the window really draws, on a virtual screen."""

import os
import shutil
import subprocess
import time
from contextlib import closing

import numpy as np
import pytest
from PIL import ImageGrab

from ra_core.geometry.shapes import Ball
from ra_sim.simulator import open_simulator

pytestmark = pytest.mark.gazebo


@pytest.fixture
def screen(monkeypatch):
    if not shutil.which("Xvfb") and os.environ.get("CI") != "true":
        pytest.skip("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1400x900x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
        yield
        server.terminate()


def colours_on_screen():
    view = ImageGrab.grab(bbox=(280, 80, 1370, 780), xdisplay=os.environ["DISPLAY"])
    red, green, blue = np.asarray(view, dtype=int).T
    areas = {
        "red": (red > 150) & (green < 80) & (blue < 80),
        "blue": (blue > 150) & (red < 80),
        "green": (green > red + 30) & (green > blue + 30),
        "yellow": (red > 170) & (green > 170) & (blue < green - 60),
    }
    return {name for name, area in areas.items() if area.sum() > 50}


def comes_to_show(gazebo, colours, seconds=60):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        for _ in range(25):
            gazebo.step(np.zeros((2, 4)))
        if colours_on_screen() == colours:
            return True
    return False


def test_capture_is_not_invisible_and_a_reset_undoes_it(each_gazebo, screen, arena):
    before = {"red", "blue", "green"}
    scenario = arena(target=Ball((0, 1.2), 0.5), d=(-1, 0), a=(1, 0))
    # gzclient 11.1 now and then stays on its splash screen.
    for _ in range(5):
        with closing(open_simulator(each_gazebo, scenario, gui=True)) as gazebo:
            if comes_to_show(gazebo, before):
                gazebo.show_captured(1)
                assert comes_to_show(gazebo, {"yellow", "blue", "green"})
                gazebo.reset()
                assert comes_to_show(gazebo, before)
                return
    pytest.fail("the window never drew the world")
