"""How a game is played and scored, whoever plays it."""
