"""The most that a scenario may ask for. Beyond these it is refused before any work is done."""

MAX_BYTES = 8 * 2**20
MAX_NESTING = 16
MAX_VALUES = 300_000  # keys, numbers, lists and mappings, with every alias expanded
MAX_TEAM = 5_000
MAX_VERTICES = 1_000
MAX_OUTLINE = 50_000
MAX_CELLS = 25_000_000
MAX_MAPS = 16
MAX_MAP_VERTICES = 50_000  # of all maps together
MAX_GEO_VERTICES = 30_000  # likewise; written out, they stay within MAX_VALUES
MAX_SHAPES = 10_000
MAX_INTERSECTED = 32
MAX_NAME = 100
MAX_MAGNITUDE = 1e12  # so that no product of two numbers overflows
