# The game so far. Once `finished`, this is the result.

builtin_interfaces/Time stamp   # of the state that it sums up
uint32 round
float64 time                    # game seconds
bool finished

uint32 guaranteed_at_start
Assignment assignment           # the one in force
Outcome[] outcomes
Withdrawal[] withdrawn
Contact[] contacts
float64 min_separation          # m
