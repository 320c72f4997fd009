# A robot touched another, or a wall, by the simulator's own report.

float64 time        # game seconds
string first
string second
