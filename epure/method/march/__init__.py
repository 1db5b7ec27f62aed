"""The broken line in time: where steps begin and end, and what is read off the whole."""
