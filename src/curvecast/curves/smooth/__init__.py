"""Smooth fits with few parameters: Nelson-Siegel and Svensson."""
