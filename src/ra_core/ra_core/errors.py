"""The errors that reach-avoid raises on purpose."""


class InputError(ValueError):
    """Something that the user gave cannot be used. The `ra` command exits 2."""


class ScenarioError(InputError):
    """A scenario is malformed. The message names the file, the field and the cause."""


class RunError(RuntimeError):
    """A game could not be played to its end. The `ra` command exits 1."""
