# What some robots of one team should do in one tick, before the safety filter has its say.
# Vectors are laid out as in GameState.

builtin_interfaces/Time stamp   # of the state that it answers

int32[] robots                  # indices within the team
float64[] velocities            # per robot listed, in m/s

# From a coalition's coordinator only.
int32[] opponents               # the attackers that these robots face
float64[] waypoints             # per opponent: where its coalition heads, in m
float64[] clearances            # per opponent: from its safe-reachable set to the target, in m
