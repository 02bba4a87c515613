"""Values from text and to text: encodings, coordinates, times, quantities and XML."""
