"""Claims about sequences: each is written in atoms whose shifts are known, for all large indices."""
