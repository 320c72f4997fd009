"""Who is sure to stop whom, and how each defender steers."""
