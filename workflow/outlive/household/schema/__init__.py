"""What the user writes in a household file, by subject."""
