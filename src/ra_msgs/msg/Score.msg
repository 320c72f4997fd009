# The game so far. Once the state's phase is FINISHED, this is the result.

GameState state
Assignment assignment           # the one in force
uint32 guaranteed_at_start
Outcome[] outcomes
Withdrawal[] withdrawn
Contact[] contacts
float64 min_separation          # m
