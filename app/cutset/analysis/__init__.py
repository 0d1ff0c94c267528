"""The analyses: each takes a document and its settings, and returns a frozen result."""
