"""Simulations as background jobs of the service."""
