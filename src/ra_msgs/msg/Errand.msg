# A defender makes for a goal, until its post or its attacker needs it.

int32 defender
float64[] goal          # m
float64 until           # game seconds; infinite if nothing does
