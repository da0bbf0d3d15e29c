"""Pictures of circuits: `symbols` says what to show, `diagram` where, and `text` and `svg` how."""
