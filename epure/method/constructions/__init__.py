"""One segment of the line. Each part of a plant has a file, with its prepared curves and its moves."""
