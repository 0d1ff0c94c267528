"""Results as sections, tables and charts, and the writers that turn those into files."""
