"""From the caller's arguments to checked arrays. No kernel runs here."""
