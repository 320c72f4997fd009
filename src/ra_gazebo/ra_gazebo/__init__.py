"""Gazebo Harmonic and Classic for reach-avoid: models, worlds, the firmware and the set-up."""
