"""From subfiles to the model."""
