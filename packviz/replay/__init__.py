"""A run as one HTML file that loads nothing else.

The page knows no packing and no drawing rules. The window's own painters draw every step here, onto a surface that
keeps what it is given (`views`, `recording`, `pinning`); the shapes are stored once each (`pictures`), beside the
steps' words (`frames`, `trials`); and the script in `resources/replay` plays them back (`page`).
"""
