"""Baselines, experiments, benchmarks and the reinforcement-learning environment."""
