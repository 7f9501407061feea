"""The kernel method of Petkovšek and Wilf (arXiv:0807.3202), as further oracles for Gessel walks."""
