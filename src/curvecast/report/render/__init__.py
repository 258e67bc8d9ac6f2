"""Blocks and tables in each medium: HTML, SVG, Markdown, Excel and CSV."""
