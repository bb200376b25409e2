"""The figures of the five papers that the method comes from, redrawn from our own results."""
