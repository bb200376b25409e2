"""After one earthquake: what to inspect first, and what its damage says of the fragilities."""
