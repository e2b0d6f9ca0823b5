"""What a run gives, and how that is shown and saved."""
