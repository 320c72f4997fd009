# An assignment, and all that the defenders do besides facing attackers.
# Indices are as in Assignment, and vectors are laid out as in GameState.

Assignment assignment
int32[] shut_out    # active attackers that can never arrive, though no coalition faces them
Fence[<=1] fence
Gate[] gates
Errand[] errands
