"""The colours of every view, after Okabe and Ito's palette for colour-blind readers.

No meaning rests on colour alone: teams differ in shape, sets in outline, the target is hatched.
"""

DEFENDER = "#0b63a8"
ATTACKER = "#d55e00"
TARGET = "#009e73"
# The safe-reachable set of an attacker that is sure to be stopped, and of one that is not.
STOPPED = "#56b4e9"
LOOSE = "#e69f00"
STOPPED_TINT = "#d9ecf8"
LOOSE_TINT = "#fbeccd"
# Posts, the fence and gates.
FENCE = "#8f3f97"
OUT_OF_PLAY = "#8793a1"

INK = "#1f2933"
WALL = "#52606d"
WALL_TINT = "#aab4bf"
FLOOR = "#f7f8fa"
PAPER = "#ffffff"
