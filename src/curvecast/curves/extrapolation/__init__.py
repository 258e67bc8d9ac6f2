"""Smith-Wilson extrapolation to an ultimate forward rate."""
