"""Exact real numbers, and matrices of them."""
