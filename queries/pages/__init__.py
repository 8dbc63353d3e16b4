"""What the pages of the browser show."""
