"""A student who has a printed handout and nothing else. Nothing here imports épure."""
