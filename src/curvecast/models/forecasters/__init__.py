"""The forecasters of Moudiki's thesis: a few coordinates for the curve, and a process that moves them on."""
