"""A zip that installs the course with no network: `make kit`."""
