"""A campaign's runs, kept in one SQLite file."""
