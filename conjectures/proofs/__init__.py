"""Proofs: `search` finds a certificate, and only `verify` says that it is one."""
