"""The editor's window and its parts."""
