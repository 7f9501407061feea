"""The formula language: text to syntax tree, and syntax tree to exact value."""
