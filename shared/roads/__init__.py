"""Travel on roads: an OSRM server's tables and lines, or else an estimate."""
