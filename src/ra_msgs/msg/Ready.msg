# A node's answer to a WAITING state, once it can play.

string node
Score[<=1] score    # the last one that it saw, from which a restarted referee takes up the game
