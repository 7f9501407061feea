"""Claims about power series: each is written in atoms whose derivatives are known."""
