"""Documents, trees, symbols and event records, with the rules and edits that change them."""
