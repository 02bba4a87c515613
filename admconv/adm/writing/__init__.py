"""From the model to subfiles."""
