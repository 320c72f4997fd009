"""Ways to see a game: RViz markers, recordings, replays and plots."""
