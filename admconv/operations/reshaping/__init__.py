"""The steps of `shaping`, one for each option."""
