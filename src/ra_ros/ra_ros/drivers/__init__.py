"""How each make of robot is spoken to. A driver is one subclass of `Driver`.

Importing a driver needs no ROS: it imports its messages when it is used.
"""

from pkgutil import resolve_name

from ra_core.errors import InputError
from ra_ros.drivers.crazyswarm2 import Crazyswarm2
from ra_ros.drivers.driver import Driver, Hear, message_type
from ra_ros.drivers.mavros import Mavros
from ra_ros.drivers.px4 import Px4
from ra_ros.drivers.turtlebot3 import TurtleBot3

__all__ = ["DRIVERS", "Driver", "Hear", "find_driver", "message_type"]

DRIVERS: dict[str, type[Driver]] = {
    "generic": Driver,
    "turtlebot3": TurtleBot3,
    "mavros": Mavros,
    "crazyswarm2": Crazyswarm2,
    "px4": Px4,
}


def find_driver(name: str) -> type[Driver]:
    """One of `DRIVERS`, or `module:object`.

    Raises:
        InputError: There is no such driver.
    """
    if name in DRIVERS:
        return DRIVERS[name]
    if ":" not in name:
        choices = ", ".join([*DRIVERS, "module:object"])
        raise InputError(f"there is no driver {name!r}; the choices are {choices}")
    try:
        found = resolve_name(name)
    except Exception as error:  # Importing runs the user's module, which may raise anything.
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"the driver {name!r} cannot be loaded: {cause}") from error
    if not (isinstance(found, type) and issubclass(found, Driver)):
        raise InputError(f"the driver {name!r} must be a subclass of ra_ros.drivers.Driver")
    return found
