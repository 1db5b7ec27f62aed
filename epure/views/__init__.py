"""What goes on each sheet: épures, checks, lessons, figures and charts."""
