"""What names, numbers, dates and units mean, and how a book of them becomes whole numbers."""
