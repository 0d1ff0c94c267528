"""Running analyses in the background, and showing their reports."""
