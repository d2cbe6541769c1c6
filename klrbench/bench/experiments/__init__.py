"""From the files in experiments/ to their cells and records."""
