"""The parts of a plant, in SI units. Each file has a part's law, its keys, and what may be wrong with it."""
