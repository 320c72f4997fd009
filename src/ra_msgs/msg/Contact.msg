# A robot touched another, or a wall, by the simulator's own report.

float64 time        # seconds on the simulator's clock
string first
string second
