# An attacker left the game.

float64 time        # game seconds
string attacker
string captured_by  # empty if it reached the target
