"""From velocity targets to safe `cmd_vel`: a control barrier function filter, and adapters."""
