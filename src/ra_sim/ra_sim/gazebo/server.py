"""A run's own Gazebo: its folder, its world, its server and its window."""

import logging
import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ra_core.errors import RunError
from ra_core.scenario import Scenario
from ra_gazebo.install import require_gazebo
from ra_gazebo.world import check_models, write_world
from ra_sim.gazebo import programs
from ra_sim.gazebo.link import Link

logger = logging.getLogger(__name__)

_SERVER_LOG, _WINDOW_LOG = "server.log", "window.log"


class Server:
    """Starts one of `GAZEBOS` on the scenario's world.

    Attributes:
        link: To its plugin.

    Raises:
        InputError: A robot has no Gazebo model.
        RunError: That Gazebo is not installed, or did not start.
    """

    def __init__(self, scenario: Scenario, name: str, gui: bool) -> None:
        check_models(scenario)
        gazebo = require_gazebo(name)
        if gui and not os.environ.get("DISPLAY"):
            raise RunError("Gazebo's window needs a screen, but DISPLAY is not set")
        self._window: subprocess.Popen[bytes] | None = None
        with ExitStack() as resources:
            temporary = tempfile.TemporaryDirectory(prefix="ra-gazebo-", ignore_cleanup_errors=True)
            self._folder = folder = Path(resources.enter_context(temporary))
            world = write_world(scenario, folder / "game.world", gazebo.name, watched=gui)
            variables = programs.environment(gazebo, folder)
            # The server draws nothing. Shown a screen, Classic's would start OGRE, and can hang.
            blind = variables | {"DISPLAY": ""}
            server = resources.enter_context(
                programs.running(gazebo, gazebo.server(world), blind, folder, _SERVER_LOG)
            )
            with self.watched():
                self.link = Link(folder / programs.SOCKET, alive=lambda: server.poll() is None)
            if gui:
                variables |= programs.prepare_window(folder)
                self._window = resources.enter_context(
                    programs.running(gazebo, gazebo.window(), variables, folder, _WINDOW_LOG)
                )
            self._resources = resources.pop_all()

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Add the server's last words to an error of the link, and tell of a window that failed."""
        if self._window and self._window.poll():
            self._window, said = None, programs.last_words(self._folder / _WINDOW_LOG)
            logger.warning("Gazebo's window failed, and the game goes on without it%s", said)
        try:
            yield
        except RunError as error:
            raise RunError(f"{error}{programs.last_words(self._folder / _SERVER_LOG)}") from None

    def close(self) -> None:
        self._resources.close()
