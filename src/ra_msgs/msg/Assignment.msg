# Who faces whom. Indices count within the scenario's defenders or attackers.

builtin_interfaces/Time stamp   # of the state that it answers
uint32 round                    # of that state

int32[] attacker_of             # per defender: its attacker, or -1
bool[] winning                  # per defender: it is in a coalition that is sure to win
uint32 guaranteed               # how many active attackers can never arrive
uint32 checks                   # how many programs were solved
float64 upper_bound             # on the worth of any assignment; NaN if unknown
bool proved                     # no assignment is worth more
Withdrawal[] withdrawn          # in this round, so that a lost message loses none
