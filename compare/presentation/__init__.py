"""Tables, pages, charts and terminal output. Nothing here knows a campaign."""
