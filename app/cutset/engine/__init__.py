"""Boolean graphs, decision diagrams and samplers. Everything here is numbers and arrays."""
