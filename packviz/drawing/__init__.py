"""Layouts and steps as pictures. Qt and VTK are imported only by the modules that draw with them."""
