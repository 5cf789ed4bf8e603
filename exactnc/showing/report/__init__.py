"""Reports. Their content is built once, from the blocks of `blocks.py`, and then set as HTML and as LaTeX."""
