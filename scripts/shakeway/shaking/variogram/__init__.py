"""Estimating spatial correlation from recorded ground motions."""
