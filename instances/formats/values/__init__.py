"""What one name, number or unit means, in a table and in JSON alike."""
