"""The multi-curve Heath-Jarrow-Morton model (Sabelli, Pioppi, Sitzia and Bormetti)."""
