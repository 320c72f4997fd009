# Where every robot is, once per tick. Robots are in the scenario's order, defenders first.
# Vectors are in the world frame and have the scenario's dimension: x0 y0 x1 y1 ... in 2D.

uint8 WAITING = 0   # for every node and robot to be ready
uint8 PLAYING = 1
uint8 PAUSED = 2    # time stands still
uint8 FINISHED = 3

builtin_interfaces/Time stamp   # on the robots' clock; every answer to this tick repeats it
uint8 phase                     # robots move only while PLAYING
uint32 round                    # 1 for the first game, one more after each reset; 0 while WAITING
float64 time                    # game seconds since the start

float64[] positions             # m
float64[] velocities            # m/s
float64[] headings              # rad
bool[] tracked                  # per robot: false while its odometry is missing, late or invalid
bool[] active                   # per attacker: neither captured nor in the target
