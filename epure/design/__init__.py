"""From one épure to a design: load cases, their worst instants, a verdict, and sizing."""
