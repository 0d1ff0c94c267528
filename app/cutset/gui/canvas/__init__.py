"""The drawing area, with its in-place editor, its overview and its search."""
