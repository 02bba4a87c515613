"""What several formats stand on: archives, outside programs, geometries and our own table."""
