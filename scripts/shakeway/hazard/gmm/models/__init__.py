"""A file for each ground-motion model.

Its `MODEL` goes by the file's name, and its `NAMES` holds its forms under OpenQuake's class names.
"""
