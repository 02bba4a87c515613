"""What every layer needs: errors, the report, limits and options."""
