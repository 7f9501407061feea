"""What is shown: results in; terminal, JSON, Markdown and HTML out. Computes nothing."""
