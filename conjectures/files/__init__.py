"""What users' files hold: text, lists of terms, and OEIS entries."""
