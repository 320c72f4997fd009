# Posts whose capture regions, with the walls, part some attackers from the target.

int32[] defenders
float64[] posts         # per defender listed: where it stands, in m
int32[] locked_out      # the active attackers that cannot get to the fence before it closes
float64[] lines         # where it runs: both ends of each straight piece, in m
bool closed             # every piece is covered already
