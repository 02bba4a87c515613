"""The field table: what each field means, and how its bytes become a value."""
