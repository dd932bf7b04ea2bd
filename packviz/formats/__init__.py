"""Files in and out. `read.read` turns any supported file into an Instance."""
