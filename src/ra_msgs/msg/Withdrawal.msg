# An attacker is no longer sure to be stopped.

float64 time        # game seconds
string attacker
string cause
