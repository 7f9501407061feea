"""Every result that a proof may take from the literature, with its source."""

from enum import StrEnum


class Theorem(StrEnum):
    TELESCOPING = "creative telescoping (Zeilberger, J. Symbolic Comput. 11, 1991)"
    RESIDUES = (
        "differentiation under the integral sign (Almkvist and Zeilberger, J. Symbolic Comput. 10, 1990)"
    )
    ORBIT_SUM = "the orbit sum (Bousquet-Mélou and Mishna, arXiv:0810.4387)"
    KERNEL = "the kernel method (Banderier and Flajolet, Theoret. Comput. Sci. 281, 2002)"
    INVARIANTS = "Tutte's invariants (Bernardi, Bousquet-Mélou and Raschel, arXiv:1708.08215)"
    CONES = "the local limit theorem in cones (Denisov and Wachtel, arXiv:1110.1254)"
    G_FUNCTIONS = (
        "the rationality of exponents of G-functions (as in Bostan, Raschel and Salvy, arXiv:1205.3300)"
    )
    HYPER = "algorithm Hyper (Petkovšek, J. Symbolic Comput. 14, 1992)"
    HENSEL = "Hensel's lemma"
    WEIERSTRASS = "the Weierstrass preparation theorem"
    CAYLEY_HAMILTON = "the Cayley-Hamilton theorem"
    SECTIONS = "the closure of algebraic series under sections (Stanley, Enumerative Combinatorics 2, ch. 6)"
